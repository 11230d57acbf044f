#include "algorithms/embedding_training.h"

#include <algorithm>

#include "algorithms/passage_learner.h"
#include "runtime/error.h"
#include "runtime/subnormals.h"

namespace lathe {
namespace {

constexpr int64_t kLaneCount = 4;
// A small corpus gets small blocks, so that lanes still hear from each other this often an epoch.
constexpr int64_t kFewestRounds = 128;
constexpr int64_t kSmallestBlock = 16;
constexpr uint32_t kOrderPurpose = 0x77326F72;

constexpr size_t kRowsAhead = 6;

void prefetch_row(const float* row, int64_t width) {
  for (int64_t column = 0; column < width; column += kCacheLine / sizeof(float)) {
    __builtin_prefetch(row + column);
  }
}

// A lane's own copies of the rows that it has touched in this round.
class RowCopies {
 public:
  static constexpr bool kMayChange = true;

  RowCopies(const EmbeddingModel& model, int64_t capacity)
      : model_(model),
        width_(model.settings.width),
        slots_(model.row_count(), kNoSlot),
        storage_(capacity * width_ + kCacheLine / sizeof(float)) {
    void* start = storage_.data();
    size_t bytes = storage_.size() * sizeof(float);
    values_ = static_cast<float*>(std::align(kCacheLine, bytes - kCacheLine, start, bytes));
    touched_.reserve(capacity);
  }

  float* row(int64_t index) {
    int32_t& slot = slots_[index];
    if (slot == kNoSlot) {
      slot = static_cast<int32_t>(touched_.size());
      touched_.push_back(static_cast<int32_t>(index));
      std::copy_n(model_.row(index), width_, values_ + slot * width_);
    }
    return values_ + slot * width_;
  }

  void prefetch(int64_t index) const {
    const float* copy = find(index);
    prefetch_row(copy == nullptr ? model_.row(index) : copy, width_);
  }

  [[nodiscard]] const float* find(int64_t index) const {
    return slots_[index] == kNoSlot ? nullptr : values_ + slots_[index] * width_;
  }

  [[nodiscard]] const std::vector<int32_t>& touched() const { return touched_; }

  void clear() {
    for (const int32_t index : touched_) {
      slots_[index] = kNoSlot;
    }
    touched_.clear();
  }

 private:
  static constexpr int32_t kNoSlot = -1;

  const EmbeddingModel& model_;
  int64_t width_;
  std::vector<int32_t> slots_;
  std::vector<int32_t> touched_;
  std::vector<float> storage_;
  float* values_;
};

struct FrozenRows {
  static constexpr bool kMayChange = false;

  [[nodiscard]] float* row(int64_t index) const { return model.row(index); }
  void prefetch(int64_t index) const { prefetch_row(row(index), model.settings.width); }

  const EmbeddingModel& model;
};

int64_t most_rows_touched(const EmbeddingModel& model, int64_t block_size) {
  const EmbeddingSettings& settings = model.settings;
  int64_t targets = (1 + settings.negative) * divide_up(2 * settings.window + 1, kMostStepInputs);
  if (settings.negative == 0) {
    // A fork's parent comes after it, so depths can be filled in from the root down.
    std::vector<int64_t> depths(model.tree.size());
    for (int64_t node = std::ssize(depths) - 2; node >= 0; --node) {
      depths[node] = depths[model.words + model.tree[node].fork] + 1;
    }
    targets = std::ranges::max(depths);
  }
  // Each token may bring its word, its targets and a document.
  return std::min(model.row_count(), block_size * (targets + 2) + 2 * settings.window);
}

std::span<const int32_t> text_at(const TokenTexts& texts, int64_t text) {
  return texts.tokens.subspan(texts.offsets[text], texts.offsets[text + 1] - texts.offsets[text]);
}

}  // namespace

struct alignas(kCacheLine) EmbeddingTraining::Lane {
  Lane(const EmbeddingModel& model, const TokenTexts& texts, int64_t capacity)
      : rows(model, capacity), learner(model, texts.word_of, rows) {}

  RowCopies rows;
  PassageLearner<RowCopies> learner;
};

EmbeddingTraining::EmbeddingTraining(const EmbeddingModel& model, const TokenTexts& texts,
                                     const EmbeddingSchedule& schedule)
    : model_(model),
      texts_(texts),
      schedule_(schedule),
      block_size_(std::clamp<int64_t>(std::ssize(texts.tokens) / (kLaneCount * kFewestRounds),
                                      kSmallestBlock, kLongestPassage)),
      block_order_(divide_up(std::ssize(texts.tokens), block_size_)) {
  texts.check(model);
  if (texts.tokens.empty()) {
    refuse("tokens to learn from", "none");
  }
  if (model.settings.has_documents && model.row_count() != 2 * model.words + texts.count()) {
    refuse("a row for each document", std::to_string(model.row_count()) + " rows in all");
  }
  const int64_t capacity = most_rows_touched(model, block_size_);
  for (int64_t lane = 0; lane < kLaneCount; ++lane) {
    lanes_.push_back(std::make_unique<Lane>(model, texts, capacity));
  }
}

EmbeddingTraining::~EmbeddingTraining() = default;

int64_t EmbeddingTraining::rounds_per_epoch() const {
  return divide_up(std::ssize(block_order_), kLaneCount);
}

void EmbeddingTraining::run(int64_t first_round, std::span<float> losses, TaskPool& pool) {
  if (first_round < 0 || first_round + std::ssize(losses) > schedule_.epochs * rounds_per_epoch()) {
    refuse("rounds within the schedule", "those from " + std::to_string(first_round));
  }
  for (int64_t done = 0; done < std::ssize(losses); ++done) {
    losses[done] = run_round(first_round + done, pool);
  }
}

float EmbeddingTraining::run_round(int64_t round, TaskPool& pool) {
  const int64_t epoch = round / rounds_per_epoch();
  if (epoch != ordered_epoch_) {
    shuffle_indices(derive_key(schedule_.seed, kOrderPurpose, epoch), block_order_);
    ordered_epoch_ = epoch;
  }
  const int64_t first_block = (round % rounds_per_epoch()) * kLaneCount;
  const float rate = schedule_.rate_after(round, schedule_.epochs * rounds_per_epoch());
  pool.run(kLaneCount, [&](int64_t lane, std::byte* /*scratch*/) {
    const FlushSubnormals flushing;
    lanes_[lane]->rows.clear();
    if (first_block + lane < std::ssize(block_order_)) {
      learn_block(*lanes_[lane], block_order_[first_block + lane], rate);
    }
  });
  pool.run(kLaneCount, [&](int64_t lane, std::byte* /*scratch*/) {
    const FlushSubnormals flushing;
    merge_rows_of(lane);
  });

  double sum = 0;
  int64_t predictions = 0;
  for (const auto& lane : lanes_) {
    const auto loss = lane->learner.take_loss();
    sum += loss.sum;
    predictions += loss.predictions;
  }
  return static_cast<float>(sum / static_cast<double>(std::max<int64_t>(1, predictions)));
}

void EmbeddingTraining::learn_block(Lane& lane, int64_t block, float rate) const {
  const uint64_t key = key_of_epoch(schedule_.seed, ordered_epoch_);
  const int64_t begin = block * block_size_;
  const int64_t end = std::min<int64_t>(begin + block_size_, std::ssize(texts_.tokens));
  const std::span<const int32_t> offsets = texts_.offsets;
  const int64_t first_text = std::ranges::upper_bound(offsets, begin) - offsets.begin() - 1;
  for (int64_t text = first_text; offsets[text] < end; ++text) {
    const int64_t start = offsets[text];
    Passage passage = {.text = text_at(texts_, text),
                       .begin = std::max(begin, start) - start,
                       .end = std::min<int64_t>(end, offsets[text + 1]) - start,
                       .key = random_at(key, text),
                       .rate = rate};
    if (passage.text.empty()) {
      continue;
    }
    if (model_.settings.has_documents) {
      passage.document = lane.rows.row(2 * model_.words + text);
    }
    lane.learner.learn(passage);
  }
}

// A row's owner is the first lane to hold it, counting from a lane that the row picks. That spreads
// the common rows evenly.
void EmbeddingTraining::merge_rows_of(int64_t owner) const {
  const int64_t width = model_.settings.width;
  const std::vector<int32_t>& touched = lanes_[owner]->rows.touched();
  for (size_t place = 0; place < touched.size(); ++place) {
    if (place + kRowsAhead < touched.size()) {
      prefetch_row(model_.row(touched[place + kRowsAhead]), width);
    }
    const int32_t row = touched[place];
    int64_t first = row % kLaneCount;
    while (lanes_[first]->rows.find(row) == nullptr) {
      first = (first + 1) % kLaneCount;
    }
    if (first != owner) {
      continue;
    }
    std::array<const float*, kLaneCount> copies = {};
    int count = 0;
    for (const auto& lane : lanes_) {
      copies[count] = lane->rows.find(row);
      count += copies[count] == nullptr ? 0 : 1;
    }
    if (count == 1) {
      std::copy_n(copies[0], width, model_.row(row));
    } else {
      model_.routines->merge(model_.row(row), copies.data(), count, width);
    }
  }
}

void infer_documents(const EmbeddingModel& model, const TokenTexts& texts,
                     const EmbeddingSchedule& schedule, std::span<float> vectors, TaskPool& pool) {
  texts.check(model);
  const int64_t width = model.settings.width;
  if (!model.settings.has_documents || std::ssize(vectors) != texts.count() * width) {
    refuse("a model of documents and a row for each", std::to_string(vectors.size()) + " values");
  }
  std::ranges::fill(vectors, 0.0F);
  FrozenRows rows = {model};
  const Partition partition = Partition::of(texts.count(), 1, 1, pool.threads());
  std::vector<PassageLearner<FrozenRows>> learners(partition.parts(), {model, texts.word_of, rows});
  pool.run(partition.parts(), [&](int64_t part, std::byte* /*scratch*/) {
    const FlushSubnormals flushing;
    for (int64_t text = partition.begin(part); text < partition.end(part); ++text) {
      Passage passage = {.text = text_at(texts, text), .document = &vectors[text * width]};
      const int64_t length = std::ssize(passage.text);
      for (int64_t epoch = 0; epoch < schedule.epochs; ++epoch) {
        passage.key = key_of_epoch(schedule.seed, epoch);
        passage.rate = schedule.rate_after(epoch, schedule.epochs);
        for (passage.begin = 0; passage.begin < length; passage.begin = passage.end) {
          passage.end = std::min(length, passage.begin + kLongestPassage);
          learners[part].learn(passage);
        }
      }
    }
  });
}

}  // namespace lathe
