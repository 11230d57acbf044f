#include "algorithms/word_tables.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace lathe {
namespace {

uint32_t as_limit(double chance) {
  return static_cast<uint32_t>(std::clamp(chance, 0.0, 1.0) * std::numeric_limits<uint32_t>::max());
}

}  // namespace

NoiseWords::NoiseWords(std::span<const double> counts) : columns_(counts.size()) {
  std::vector<double> heights;
  for (const double count : counts) {
    // Square roots round alike on every system, and pow does not.
    heights.push_back(std::sqrt(count * std::sqrt(count)));
  }
  const auto words = static_cast<int32_t>(counts.size());
  const double mean = std::accumulate(heights.begin(), heights.end(), 0.0) / words;
  std::vector<int32_t> low;
  std::vector<int32_t> high;
  for (int32_t word = 0; word < words; ++word) {
    heights[word] /= mean;
    columns_[word] = {0, word};
    (heights[word] < 1 ? low : high).push_back(word);
  }
  while (!low.empty() && !high.empty()) {
    const int32_t filled = low.back();
    const int32_t giver = high.back();
    low.pop_back();
    columns_[filled] = {as_limit(heights[filled]), giver};
    heights[giver] -= 1 - heights[filled];
    if (heights[giver] < 1) {
      high.pop_back();
      low.push_back(giver);
    }
  }
}

std::vector<Branch> huffman_tree(std::span<const double> counts) {
  const auto words = static_cast<int32_t>(counts.size());
  std::vector<double> weights(counts.begin(), counts.end());
  std::vector<Branch> branches(2 * counts.size() - 1);
  // Forks arise in rising weight, so the lightest node heads one of two queues.
  int32_t next_word = words - 1;
  int32_t next_fork = words;
  const auto take_lightest = [&] {
    const bool has_fork = next_fork < std::ssize(weights);
    const bool is_word = next_word >= 0 && (!has_fork || weights[next_word] <= weights[next_fork]);
    return is_word ? next_word-- : next_fork++;
  };
  for (int32_t fork = 0; fork < words - 1; ++fork) {
    const int32_t left = take_lightest();
    const int32_t right = take_lightest();
    branches[left] = {fork, false};
    branches[right] = {fork, true};
    weights.push_back(weights[left] + weights[right]);
  }
  return branches;
}

std::vector<uint32_t> keeping_limits(std::span<const double> counts, double sample) {
  const double common = sample * std::accumulate(counts.begin(), counts.end(), 0.0);
  std::vector<uint32_t> limits;
  for (const double count : counts) {
    const double rarity = common / count;
    limits.push_back(as_limit(sample > 0 ? std::sqrt(rarity) + rarity : 1));
  }
  return limits;
}

}  // namespace lathe
