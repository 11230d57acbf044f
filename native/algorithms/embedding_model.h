#pragma once

// Word2Vec and Doc2Vec: the model, and the text that it reads.

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/word_tables.h"
#include "kernels/simd/embedding_steps.h"

namespace lathe {

constexpr int64_t kWidestWindow = 100;

struct EmbeddingSettings {
  // The values in a row: the vectors' size, padded with zeros to a multiple of 16.
  int64_t width = 0;
  // The most neighbours on each side that predict a word. PV-DBOW alone has none.
  int64_t window = 0;
  // Noise words for each word, or 0 for hierarchical softmax.
  int64_t negative = 0;
  double sample = 0;
  // The inputs predict by their mean (CBOW, PV-DM), and not each alone (skip-gram, PV-DBOW).
  bool averages = false;
  // Each text has a vector, which is one more input.
  bool has_documents = false;
};

struct EmbeddingModel {
  // `rows` is [words + words + documents, width]: the words as inputs, the words (or the tree's
  // forks) as targets, and the texts being trained on. `counts` is commonest first.
  EmbeddingModel(const EmbeddingSettings& chosen, std::span<const double> counts,
                 std::span<float> rows, const EmbeddingRoutines& vector_code);

  [[nodiscard]] int64_t row_count() const { return std::ssize(table) / settings.width; }
  [[nodiscard]] float* row(int64_t index) const { return table.data() + index * settings.width; }

  EmbeddingSettings settings;
  int64_t words;
  std::span<float> table;
  const EmbeddingRoutines* routines;
  NoiseWords noise;
  std::vector<Branch> tree;
  std::vector<uint32_t> limits;
};

// Texts one after another. No window reaches from one into the next.
struct TokenTexts {
  std::span<const int32_t> tokens;
  // Where each text starts, and then the number of tokens.
  std::span<const int32_t> offsets;
  // The word that each token stands for. A negative one is passed over.
  std::span<const int32_t> word_of;

  [[nodiscard]] int64_t count() const { return std::ssize(offsets) - 1; }
  void check(const EmbeddingModel& model) const;
};

// The rate falls in a straight line to zero.
struct EmbeddingSchedule {
  uint64_t seed = 0;
  int64_t epochs = 1;
  double rate = 0;

  [[nodiscard]] float rate_after(int64_t done, int64_t all) const {
    return static_cast<float>(rate * static_cast<double>(all - done) / static_cast<double>(all));
  }
};

}  // namespace lathe
