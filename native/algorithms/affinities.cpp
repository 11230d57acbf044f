#include "algorithms/affinities.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace lathe {
namespace {

using Entry = Affinities::Entry;
// A squared distance and a row.
using Neighbour = std::pair<float, int32_t>;

// Nearest first. Of equal distances, the lower row is the nearer.
std::vector<Neighbour> nearest_of(int64_t row, std::span<const float> distances, int64_t count) {
  std::vector<Neighbour> heap;
  heap.reserve(count);
  for (int32_t other = 0; other < std::ssize(distances); ++other) {
    const bool is_full = std::ssize(heap) == count;
    if (other == row || (is_full && distances[other] >= heap.front().first)) {
      continue;
    }
    if (is_full) {
      std::ranges::pop_heap(heap);
      heap.pop_back();
    }
    heap.emplace_back(distances[other], other);
    std::ranges::push_heap(heap);
  }
  std::ranges::sort(heap);
  return heap;
}

// Bisects for the Gaussian whose weights over the neighbours have the perplexity.
void weigh(const std::vector<Neighbour>& neighbours, double perplexity, Entry* entries) {
  constexpr int kMostSteps = 100;
  constexpr double kTolerance = 1e-5;
  const double nearest = neighbours.front().first;
  const double range = neighbours.back().first - nearest;
  const double wanted_entropy = std::log(perplexity);
  double precision = range > 0 ? 1 / range : 1;
  double low = 0;
  double high = 0;
  std::vector<double> weights(neighbours.size());
  double total = 0;
  for (int step = 0; step < kMostSteps; ++step) {
    total = 0;
    double weighted = 0;
    for (size_t index = 0; index < neighbours.size(); ++index) {
      const double exponent = precision * (neighbours[index].first - nearest);
      weights[index] = std::exp(-exponent);
      total += weights[index];
      weighted += weights[index] * exponent;
    }
    const double excess = std::log(total) + weighted / total - wanted_entropy;
    if (std::abs(excess) < kTolerance) {
      break;
    }
    (excess > 0 ? low : high) = precision;
    precision = high == 0 ? 2 * precision : (low + high) / 2;
  }
  for (size_t index = 0; index < neighbours.size(); ++index) {
    entries[index] = {neighbours[index].second, static_cast<float>(weights[index] / total)};
  }
}

// `conditional` is [rows, count].
Affinities symmetrise(const std::vector<Entry>& conditional, int64_t rows, int64_t count) {
  std::vector<std::vector<Entry>> both_ways(rows);
  const float share = 0.5F / static_cast<float>(rows);
  for (int32_t row = 0; row < rows; ++row) {
    for (const Entry& entry : std::span(conditional).subspan(row * count, count)) {
      both_ways[row].push_back({entry.neighbour, entry.probability * share});
      both_ways[entry.neighbour].push_back({row, entry.probability * share});
    }
  }
  Affinities joint{{0}, {}};
  for (std::vector<Entry>& entries : both_ways) {
    std::ranges::sort(entries, {}, &Entry::neighbour);
    for (size_t index = 0; index < entries.size(); ++index) {
      if (index > 0 && entries[index].neighbour == entries[index - 1].neighbour) {
        joint.entries.back().probability += entries[index].probability;
      } else {
        joint.entries.push_back(entries[index]);
      }
    }
    joint.offsets.push_back(std::ssize(joint.entries));
    std::vector<Entry>().swap(entries);
  }
  return joint;
}

}  // namespace

Affinities find_affinities(const Points& points, double perplexity, const Workers& workers) {
  const int64_t rows = points.rows();
  const auto count =
      static_cast<int64_t>(std::min(static_cast<double>(rows - 1), 3 * perplexity + 1));
  std::vector<Entry> conditional(rows * count);
  visit_pair_distances(points, workers, [&](int64_t row, std::span<float> distances) {
    weigh(nearest_of(row, distances, count), perplexity, conditional.data() + row * count);
  });
  return symmetrise(conditional, rows, count);
}

}  // namespace lathe
