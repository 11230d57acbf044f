#include <cmath>

#include "algorithms/embedding_training.h"
#include "algorithms/passage_learner.h"
#include "runtime/error.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

constexpr int64_t kVectorSize = 32;
constexpr int32_t kWords = 12;
constexpr int32_t kTexts = 20;
constexpr int32_t kLength = 15;

std::vector<float> small_values(int64_t count, uint64_t key) {
  std::vector<float> values(count);
  for (int64_t index = 0; index < count; ++index) {
    values[index] = static_cast<float>(random_at(key, index) % 2001) / 4000 - 0.25F;
  }
  return values;
}

struct Sample {
  Sample() {
    for (int32_t word = 0; word < kWords; ++word) {
      counts.push_back(100.0 / (1 + word));
      word_of.push_back(word);
    }
    word_of.push_back(-1);
    for (int32_t place = 0; place < kTexts * kLength; ++place) {
      tokens.push_back(static_cast<int32_t>(random_at(1, place) % word_of.size()));
    }
    for (int32_t text = 0; text <= kTexts; ++text) {
      offsets.push_back(text * kLength);
    }
    // The second text is empty.
    offsets[1] = offsets[2];
  }

  [[nodiscard]] TokenTexts texts() const { return {tokens, offsets, word_of}; }

  std::vector<double> counts;
  std::vector<int32_t> tokens, offsets, word_of;
};

// The trained table, and then the vectors that it infers.
std::vector<float> learned(const EmbeddingSettings& settings, const Engine& engine) {
  const Sample sample;
  const int64_t documents = settings.has_documents ? kTexts : 0;
  std::vector<float> table = small_values((int64_t{2} * kWords + documents) * kVectorSize, 2);
  const EmbeddingModel model(settings, sample.counts, table, *engine.routines->embedding);
  const EmbeddingSchedule schedule = {.seed = 3, .epochs = 2, .rate = 0.05};
  TaskPool pool(engine.threads);
  EmbeddingTraining training(model, sample.texts(), schedule);
  std::vector<float> results(2 * training.rounds_per_epoch());
  training.run(0, results, pool);
  std::vector<float> vectors(documents * kVectorSize);
  if (settings.has_documents) {
    infer_documents(model, sample.texts(), schedule, vectors, pool);
  }
  results.insert(results.end(), table.begin(), table.end());
  results.insert(results.end(), vectors.begin(), vectors.end());
  return results;
}

TEST(Embedding, GivesTheSameBitsOnEveryEngine) {
  const std::vector<EmbeddingSettings> cases = {{kVectorSize, 12, 8, 0, false, false},
                                                {kVectorSize, 3, 0, 0.05, false, false},
                                                {kVectorSize, 3, 2, 0.05, true, false},
                                                {kVectorSize, 0, 5, 0.05, false, true},
                                                {kVectorSize, 2, 0, 0, true, true}};
  for (const EmbeddingSettings& settings : cases) {
    const std::vector<float> expected = learned(settings, {});
    for (const Engine& engine : all_engines()) {
      EXPECT_EQ(learned(settings, engine), expected) << engine.name();
    }
  }
}

TEST(Embedding, StepsDownTheGradientOfTheLogisticLoss) {
  const std::vector<float> start = small_values(5 * kVectorSize, 4);
  const std::vector<float> signs = {1, -1, -1};
  std::vector<double> expected(start.begin(), start.end());
  double loss = 0;
  for (int64_t input = 0; input < 2; ++input) {
    for (int64_t target = 2; target < 5; ++target) {
      const float* left = &start[input * kVectorSize];
      const float* right = &start[target * kVectorSize];
      const double sign = signs[target - 2];
      const double margin = sign * std::inner_product(left, left + kVectorSize, right, 0.0);
      loss += std::log1p(std::exp(-margin));
      for (int64_t column = 0; column < kVectorSize; ++column) {
        expected[input * kVectorSize + column] +=
            0.5 * sign * right[column] / (1 + std::exp(margin));
        expected[target * kVectorSize + column] +=
            0.5 * sign * left[column] / (1 + std::exp(margin));
      }
    }
  }
  for (const Engine& engine : all_engines()) {
    std::vector<float> values = start;
    std::vector<float*> rows(5);
    for (int64_t row = 0; row < 5; ++row) {
      rows[row] = &values[row * kVectorSize];
    }
    std::vector<float> losses(kLossLanes);
    engine.routines->embedding->step(
        {rows.data(), 2, &rows[2], signs.data(), 3, kVectorSize, 0.5F, true, losses.data()});
    EXPECT_NEAR(std::accumulate(losses.begin(), losses.end(), 0.0), loss, 1e-5);
    for (size_t index = 0; index < values.size(); ++index) {
      EXPECT_NEAR(values[index], expected[index], 1e-6) << engine.name();
    }
  }
}

TEST(Embedding, AddsUnrelatedChangesAndDampsEqualOnes) {
  std::vector<float> first(kVectorSize);
  std::vector<float> second(kVectorSize);
  first[0] = second[17] = 2;
  const auto merged = [](const std::vector<const float*>& copies) {
    std::vector<float> row(kVectorSize);
    Engine().routines->embedding->merge(row.data(), copies.data(), 2, kVectorSize);
    return std::pair(row[0], row[17]);
  };
  EXPECT_EQ(merged({first.data(), second.data()}), std::pair(2.0F, 2.0F));
  EXPECT_EQ(merged({first.data(), first.data()}), std::pair(3.5F, 0.0F));
}

TEST(Embedding, DrawsNoiseByTheCountsToThePowerOfThreeQuarters) {
  const NoiseWords noise(std::vector<double>{256, 81, 16, 1});
  std::vector<int> drawn(4);
  for (int draw = 0; draw < 100000; ++draw) {
    ++drawn[noise.draw(random_at(5, draw))];
  }
  const std::vector<int> expected = {64000, 27000, 8000, 1000};
  for (int word = 0; word < 4; ++word) {
    EXPECT_NEAR(drawn[word], expected[word], 4 * std::sqrt(expected[word]));
  }
}

TEST(Embedding, GivesCommonWordsShortPaths) {
  const std::vector<Branch> tree = huffman_tree(std::vector<double>{45, 16, 13, 12, 9, 5});
  std::vector<int> depths(6);
  for (int word = 0; word < 6; ++word) {
    for (Branch branch = tree[word]; branch.fork != Branch::kRoot; branch = tree[6 + branch.fork]) {
      ++depths[word];
    }
  }
  EXPECT_EQ(depths, (std::vector<int>{1, 3, 3, 3, 4, 4}));
}

TEST(Embedding, RefusesATokenOutOfRange) {
  Sample sample;
  sample.tokens[7] = kWords + 1;
  std::vector<float> table(int64_t{2} * kWords * kVectorSize);
  const EmbeddingModel model({kVectorSize, 2, 2}, sample.counts, table,
                             *Engine().routines->embedding);
  EXPECT_THROW(EmbeddingTraining(model, sample.texts(), {}), Error);
}

}  // namespace
}  // namespace lathe::test
