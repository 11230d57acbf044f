#pragma once

// Points in many dimensions, and what k-means, silhouettes and t-SNE all need of them.

#include <atomic>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kernels/simd/routines.h"
#include "runtime/task_pool.h"

namespace lathe {

// What a long computation runs on. No result depends on the threads or the instruction set.
struct Workers {
  TaskPool& pool;
  const Routines& routines;
  const std::atomic<bool>& stop;

  void throw_if_stopped() const;
};

// Dense points are row-major, and have no offsets. Sparse ones are compressed rows: row i has the
// entries from offsets[i] up to offsets[i + 1], in which no column occurs twice.
class Points {
 public:
  // Refuses sizes that disagree, and rows whose squared length is not finite.
  Points(int64_t rows, int64_t width, std::vector<float> values, std::vector<int32_t> offsets = {},
         std::vector<int32_t> columns = {});

  [[nodiscard]] int64_t rows() const { return rows_; }
  [[nodiscard]] int64_t width() const { return width_; }
  [[nodiscard]] bool is_sparse() const { return !offsets_.empty(); }
  [[nodiscard]] const float* values() const { return values_.data(); }
  [[nodiscard]] float squared_length(int64_t row) const { return squared_lengths_[row]; }

  // Calls `visit(column, value)`.
  template <typename Visit>
  void for_each_entry(int64_t row, const Visit& visit) const {
    if (is_sparse()) {
      for (int32_t entry = offsets_[row]; entry < offsets_[row + 1]; ++entry) {
        visit(int64_t{columns_[entry]}, values_[entry]);
      }
      return;
    }
    const float* values = values_.data() + row * width_;
    for (int64_t column = 0; column < width_; ++column) {
      visit(column, values[column]);
    }
  }

 private:
  void check_sparse_layout() const;

  int64_t rows_;
  int64_t width_;
  std::vector<float> values_;
  std::vector<int32_t> offsets_;
  std::vector<int32_t> columns_;
  std::vector<float> squared_lengths_;
};

// Takes a row and its squared distances, which it may overwrite. It is called from several threads.
using DistanceVisitor = std::function<void(int64_t row, std::span<float> squared_distances)>;

// Squared distances come from |a|² + |b|² - 2ab in float32, so centre dense points first.

// From each point to each of `count` targets. `targets` is [width, count].
void visit_distances_to(const Points& points, std::span<const float> targets, int64_t count,
                        const Workers& workers, const DistanceVisitor& visit);

// From each point to every point.
void visit_pair_distances(const Points& points, const Workers& workers,
                          const DistanceVisitor& visit);

// A number in [0, 1) that depends on the arguments alone.
double uniform_draw(uint64_t seed, uint32_t stream, uint64_t index);

}  // namespace lathe
