#include "algorithms/points.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <string>

#include "runtime/error.h"
#include "runtime/random_key.h"

namespace lathe {
namespace {

constexpr int64_t kMostItems = std::numeric_limits<int32_t>::max();
// Sums of a few squared lengths must stay finite too.
constexpr double kLargestSquaredLength = 1e36;
constexpr int64_t kMostBlockRows = 8 * kStripRows;
constexpr int64_t kBlockProducts = int64_t{1} << 18;

// Fills [rows, count] with the dot products of the points from `first` on with the targets.
using Multiply = std::function<void(int64_t first, int64_t rows, float* products)>;

void visit_in_blocks(const Points& points, std::span<const float> target_lengths,
                     const Workers& workers, const Multiply& multiply,
                     const DistanceVisitor& visit) {
  const auto count = static_cast<int64_t>(target_lengths.size());
  const int64_t block = std::min(round_up(kBlockProducts / count + 1, kStripRows), kMostBlockRows);
  workers.pool.reserve_scratch(block * count * sizeof(float));
  workers.pool.run(divide_up(points.rows(), block), [&](int64_t task, std::byte* scratch) {
    if (workers.stop) {
      return;
    }
    const int64_t first = task * block;
    const int64_t rows = std::min(block, points.rows() - first);
    auto* products = reinterpret_cast<float*>(scratch);
    multiply(first, rows, products);
    for (int64_t row = first; row < first + rows; ++row, products += count) {
      const float length = points.squared_length(row);
      for (int64_t target = 0; target < count; ++target) {
        products[target] = std::max(0.0F, length + target_lengths[target] - 2 * products[target]);
      }
      visit(row, {products, static_cast<size_t>(count)});
    }
  });
  workers.throw_if_stopped();
}

void visit_dense(const Points& points, Matrix<const float> targets, std::span<const float> lengths,
                 const Workers& workers, const DistanceVisitor& visit) {
  const TypedRoutines<float>& routines = workers.routines.float32;
  const auto count = static_cast<int64_t>(lengths.size());
  const int64_t width = points.width();
  std::vector<float> panels(width * round_up(count, kWidestLanes));
  routines.pack_panels(targets, width, count, panels.data());
  const auto multiply = [&](int64_t first, int64_t rows, float* products) {
    const Matrix<const float> left{points.values() + first * width, width, 1};
    routines.multiply_panels(
        {left, panels.data(), {products, count, 1}, rows, count, width, false});
  };
  visit_in_blocks(points, lengths, workers, multiply, visit);
}

// For each column, the rows that have an entry in it.
struct Postings {
  struct Entry {
    int32_t row;
    float value;
  };

  explicit Postings(const Points& points) : starts(points.width() + 1) {
    for (int64_t row = 0; row < points.rows(); ++row) {
      points.for_each_entry(row, [&](int64_t column, float) { ++starts[column + 1]; });
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    entries.resize(starts.back());
    std::vector<int32_t> next = starts;
    for (int32_t row = 0; row < points.rows(); ++row) {
      points.for_each_entry(row, [&](int64_t column, float value) {
        entries[next[column]++] = {row, value};
      });
    }
  }

  std::vector<int32_t> starts;
  std::vector<Entry> entries;
};

}  // namespace

void Workers::throw_if_stopped() const {
  if (stop) {
    throw Error("stopped");
  }
}

Points::Points(int64_t rows, int64_t width, std::vector<float> values, std::vector<int32_t> offsets,
               std::vector<int32_t> columns)
    : rows_(rows),
      width_(width),
      values_(std::move(values)),
      offsets_(std::move(offsets)),
      columns_(std::move(columns)) {
  if (rows < 1 || width < 1 || rows > kMostItems || width > kMostItems) {
    refuse("from 1 to 2^31 - 1 rows and columns",
           std::to_string(rows) + " by " + std::to_string(width));
  }
  if (is_sparse()) {
    check_sparse_layout();
  } else if (std::ssize(values_) != rows * width) {
    refuse(std::to_string(rows * width) + " values", std::to_string(values_.size()));
  }
  squared_lengths_.resize(rows);
  for (int64_t row = 0; row < rows; ++row) {
    double sum = 0;
    for_each_entry(row, [&](int64_t, double value) { sum += value * value; });
    if (!(sum <= kLargestSquaredLength)) {
      throw DataError("point " + std::to_string(row) + " holds NaN or too large a value");
    }
    squared_lengths_[row] = static_cast<float>(sum);
  }
}

void Points::check_sparse_layout() const {
  const bool spans_values = std::ssize(offsets_) == rows_ + 1 && offsets_.front() == 0 &&
                            offsets_.back() == std::ssize(values_);
  if (!spans_values || !std::ranges::is_sorted(offsets_) || columns_.size() != values_.size()) {
    refuse("rising offsets for each row, and a column for each value", "another layout");
  }
  for (const int32_t column : columns_) {
    if (column < 0 || column >= width_) {
      refuse("a column below " + std::to_string(width_), std::to_string(column));
    }
  }
}

void visit_distances_to(const Points& points, std::span<const float> targets, int64_t count,
                        const Workers& workers, const DistanceVisitor& visit) {
  std::vector<double> sums(count);
  for (int64_t column = 0; column < points.width(); ++column) {
    for (int64_t target = 0; target < count; ++target) {
      const double value = targets[column * count + target];
      sums[target] += value * value;
    }
  }
  const std::vector<float> lengths(sums.begin(), sums.end());
  if (!points.is_sparse()) {
    visit_dense(points, {targets.data(), count, 1}, lengths, workers, visit);
    return;
  }
  const auto multiply = [&](int64_t first, int64_t rows, float* products) {
    std::fill_n(products, rows * count, 0.0F);
    for (int64_t row = first; row < first + rows; ++row, products += count) {
      points.for_each_entry(row, [&](int64_t column, float value) {
        const float* weights = targets.data() + column * count;
        for (int64_t target = 0; target < count; ++target) {
          products[target] += value * weights[target];
        }
      });
    }
  };
  visit_in_blocks(points, lengths, workers, multiply, visit);
}

void visit_pair_distances(const Points& points, const Workers& workers,
                          const DistanceVisitor& visit) {
  const int64_t count = points.rows();
  std::vector<float> lengths(count);
  for (int64_t row = 0; row < count; ++row) {
    lengths[row] = points.squared_length(row);
  }
  if (!points.is_sparse()) {
    visit_dense(points, {points.values(), 1, points.width()}, lengths, workers, visit);
    return;
  }
  const Postings postings(points);
  const auto multiply = [&](int64_t first, int64_t rows, float* products) {
    std::fill_n(products, rows * count, 0.0F);
    for (int64_t row = first; row < first + rows; ++row, products += count) {
      points.for_each_entry(row, [&](int64_t column, float value) {
        for (int32_t at = postings.starts[column]; at < postings.starts[column + 1]; ++at) {
          products[postings.entries[at].row] += value * postings.entries[at].value;
        }
      });
    }
  };
  visit_in_blocks(points, lengths, workers, multiply, visit);
}

double uniform_draw(uint64_t seed, uint32_t stream, uint64_t index) {
  return std::ldexp(derive_key(seed, stream, index).low, -32);
}

}  // namespace lathe
