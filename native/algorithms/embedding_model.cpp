#include "algorithms/embedding_model.h"

#include <algorithm>
#include <limits>

#include "kernels/simd/routines.h"
#include "runtime/error.h"

namespace lathe {
namespace {

constexpr int64_t kMostNegative = 1000;

int64_t checked_words(const EmbeddingSettings& settings, std::span<const double> counts,
                      int64_t values) {
  const int64_t words = std::ssize(counts);
  if (words < 2 || !std::ranges::all_of(counts, [](double count) { return count >= 1; })) {
    refuse("two or more words that each occur", std::to_string(words) + " counts");
  }
  if (settings.width <= 0 || settings.width % kWidestLanes != 0) {
    refuse("a width that is a multiple of 16", std::to_string(settings.width));
  }
  const int64_t rows = values / settings.width;
  if (rows < 2 * words || rows > std::numeric_limits<int32_t>::max()) {
    refuse("two rows for each word", std::to_string(rows) + " rows");
  }
  if (settings.window < (settings.has_documents ? 0 : 1) || settings.window > kWidestWindow) {
    refuse("a window of at most 100", std::to_string(settings.window));
  }
  if (settings.negative < 0 || settings.negative > kMostNegative) {
    refuse("0 to 1000 noise words", std::to_string(settings.negative));
  }
  return words;
}

}  // namespace

EmbeddingModel::EmbeddingModel(const EmbeddingSettings& chosen, std::span<const double> counts,
                               std::span<float> rows, const EmbeddingRoutines& vector_code)
    : settings(chosen),
      words(checked_words(chosen, counts, std::ssize(rows))),
      table(rows),
      routines(&vector_code),
      noise(counts),
      tree(huffman_tree(counts)),
      limits(keeping_limits(counts, chosen.sample)) {}

void TokenTexts::check(const EmbeddingModel& model) const {
  if (offsets.empty() || offsets.front() != 0 || offsets.back() != std::ssize(tokens) ||
      !std::ranges::is_sorted(offsets)) {
    refuse("offsets that rise from 0 to the number of tokens", "others");
  }
  const auto is_listed = [&](int32_t token) { return token >= 0 && token < std::ssize(word_of); };
  const auto is_known = [&](int32_t word) { return word < model.words; };
  if (!std::ranges::all_of(tokens, is_listed) || !std::ranges::all_of(word_of, is_known)) {
    refuse("tokens that stand for the model's words", "one out of range");
  }
}

}  // namespace lathe
