#pragma once

// The steps of Word2Vec and Doc2Vec over a stretch of one text, for training and for inference.

#include <algorithm>
#include <array>
#include <numeric>

#include "algorithms/embedding_model.h"
#include "runtime/random_key.h"

namespace lathe {

constexpr int64_t kLongestPassage = 4096;
// Subsampling brings far words into a window, so this many windows are read past a passage's ends.
constexpr int64_t kMarginWindows = 4;

struct Passage {
  // The whole text, and the places in it to learn from: at most kLongestPassage.
  std::span<const int32_t> text;
  int64_t begin = 0;
  int64_t end = 0;
  // Null unless the model has documents.
  float* document = nullptr;
  // With a place in the text, it decides every random choice there.
  uint64_t key = 0;
  float rate = 0;
};

// The nth number of SplitMix64's stream. Threefry would cost more than the step that it serves.
inline uint64_t random_at(uint64_t key, uint64_t index) {
  uint64_t bits = key + (index + 1) * 0x9E3779B97F4A7C15;
  bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
  return bits ^ (bits >> 31);
}

inline uint64_t key_of_epoch(uint64_t seed, int64_t epoch) {
  constexpr uint32_t kPurpose = 0x77327663;
  const RandomKey key = derive_key(seed, kPurpose, epoch);
  return (uint64_t{key.high} << 32) | key.low;
}

// `Rows` gives `row(index)` and `prefetch(index)`, and says by `kMayChange` whether those rows
// learn.
template <typename Rows>
class PassageLearner {
 public:
  PassageLearner(const EmbeddingModel& model, std::span<const int32_t> word_of, Rows& rows)
      : model_(model), word_of_(word_of), rows_(rows), means_(2 * model.settings.width) {}

  void learn(const Passage& passage) {
    rate_ = passage.rate;
    const int64_t margin = kMarginWindows * model_.settings.window;
    kept_count_ = 0;
    keep_words(passage, std::max<int64_t>(0, passage.begin - margin), passage.begin);
    const int64_t first = kept_count_;
    keep_words(passage, passage.begin, passage.end);
    const int64_t last = kept_count_;
    keep_words(passage, passage.end,
               std::min<int64_t>(std::ssize(passage.text), passage.end + margin));
    for (int64_t centre = first; centre < last; ++centre) {
      if (centre + 1 < last) {
        prefetch_targets(kept_[centre + 1]);
      }
      key_ = kept_[centre].key;
      draws_ = 0;
      learn_word(kept_[centre].word, gather_inputs(centre, passage.document));
    }
  }

  struct Loss {
    double sum;
    int64_t predictions;
  };

  // Since the last call.
  Loss take_loss() {
    const Loss loss = {std::accumulate(losses_.begin(), losses_.end(), 0.0), predictions_};
    losses_.fill(0);
    predictions_ = 0;
    return loss;
  }

 private:
  struct Kept {
    int32_t word;
    uint64_t key;
  };

  uint64_t draw() { return random_at(key_, draws_++); }

  // Noise words lie all over the table. Their draws follow the one for the window, if any.
  void prefetch_targets(const Kept& next) {
    const int64_t first = model_.settings.window > 0 ? 1 : 0;
    rows_.prefetch(model_.words + next.word);
    for (int64_t drawn = 0; drawn < model_.settings.negative; ++drawn) {
      rows_.prefetch(model_.words + model_.noise.draw(random_at(next.key, first + drawn)));
    }
  }

  void keep_words(const Passage& passage, int64_t begin, int64_t end) {
    for (int64_t place = begin; place < end; ++place) {
      const int32_t word = word_of_[passage.text[place]];
      const uint64_t key = random_at(passage.key, place);
      if (word >= 0) {
        kept_[kept_count_] = {word, key};
        kept_count_ += static_cast<uint32_t>(key) <= model_.limits[word] ? 1 : 0;
      }
    }
  }

  // The document comes first.
  int gather_inputs(int64_t centre, float* document) {
    int count = 0;
    if (document != nullptr) {
      inputs_[count++] = document;
    }
    const EmbeddingSettings& settings = model_.settings;
    // Frozen words that each predict alone would teach the document nothing.
    if (settings.window == 0 || (!Rows::kMayChange && !settings.averages)) {
      return count;
    }
    const auto reach = static_cast<int64_t>(1 + (((draw() >> 32) * settings.window) >> 32));
    const int64_t end = std::min(kept_count_, centre + reach + 1);
    for (int64_t place = std::max<int64_t>(0, centre - reach); place < end; ++place) {
      if (place != centre) {
        inputs_[count++] = rows_.row(kept_[place].word);
      }
    }
    return count;
  }

  void learn_word(int32_t word, int input_count) {
    if (!model_.settings.averages) {
      for (int first = 0; first < input_count; first += kMostStepInputs) {
        predict(word, &inputs_[first], std::min(kMostStepInputs, input_count - first));
      }
    } else if (input_count > 0) {
      const int64_t width = model_.settings.width;
      float* before = means_.data();
      float* after = before + width;
      model_.routines->average(inputs_.data(), input_count, width, before);
      std::copy_n(before, width, after);
      predict(word, &after, 1);
      const int learning = Rows::kMayChange ? input_count : 1;
      model_.routines->add_change(before, after, inputs_.data(), learning, width);
    }
  }

  // The inputs share their noise words, which makes a step a small matrix product.
  void predict(int32_t word, float* const* inputs, int input_count) {
    std::array<float*, kMostStepTargets> targets = {};
    std::array<float, kMostStepTargets> signs = {};
    EmbeddingStep step = {
        inputs, input_count,      targets.data(), signs.data(), 0, model_.settings.width,
        rate_,  Rows::kMayChange, losses_.data()};
    const auto add_target = [&](int32_t target, bool is_wanted) {
      if (step.target_count == kMostStepTargets) {
        model_.routines->step(step);
        step.target_count = 0;
      }
      targets[step.target_count] = rows_.row(model_.words + target);
      signs[step.target_count++] = is_wanted ? 1.0F : -1.0F;
    };
    if (model_.settings.negative > 0) {
      add_target(word, true);
      for (int64_t drawn = 0; drawn < model_.settings.negative; ++drawn) {
        const int32_t noise = model_.noise.draw(draw());
        if (noise != word) {
          add_target(noise, false);
        }
      }
    } else {
      for (Branch branch = model_.tree[word]; branch.fork != Branch::kRoot;
           branch = model_.tree[model_.words + branch.fork]) {
        add_target(branch.fork, branch.is_right);
      }
    }
    model_.routines->step(step);
    predictions_ += input_count;
  }

  const EmbeddingModel& model_;
  std::span<const int32_t> word_of_;
  Rows& rows_;
  std::vector<float> means_;
  std::array<Kept, kLongestPassage + 2 * kMarginWindows* kWidestWindow> kept_ = {};
  int64_t kept_count_ = 0;
  std::array<float*, 2 * kWidestWindow + 1> inputs_ = {};
  std::array<float, kLossLanes> losses_ = {};
  int64_t predictions_ = 0;
  uint64_t key_ = 0;
  uint64_t draws_ = 0;
  float rate_ = 0;
};

}  // namespace lathe
