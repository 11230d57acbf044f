#pragma once

// What Word2Vec works out from the counts of its words, which are given commonest first.

#include <cstdint>
#include <span>
#include <vector>

namespace lathe {

// Draws words in proportion to count^0.75, by Walker's alias method.
class NoiseWords {
 public:
  explicit NoiseWords(std::span<const double> counts);

  [[nodiscard]] int32_t draw(uint64_t random) const {
    const auto word = static_cast<int32_t>(((random >> 32) * columns_.size()) >> 32);
    const Column& column = columns_[word];
    return static_cast<uint32_t>(random) < column.threshold ? word : column.alias;
  }

 private:
  struct Column {
    uint32_t threshold;
    int32_t alias;
  };

  std::vector<Column> columns_;
};

// A node's place in a Huffman tree. Of n words, word w is node w and fork f is node n + f.
struct Branch {
  static constexpr int32_t kRoot = -1;

  int32_t fork = kRoot;
  bool is_right = false;
};

std::vector<Branch> huffman_tree(std::span<const double> counts);

// An occurrence of a word is kept if a random 32-bit number is at most the word's limit.
// A `sample` of 0 keeps all.
std::vector<uint32_t> keeping_limits(std::span<const double> counts, double sample);

}  // namespace lathe
