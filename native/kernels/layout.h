#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "runtime/view.h"

namespace lathe {

// Maps row-major positions to element offsets, with adjacent axes merged where strides allow.
class Layout {
 public:
  Layout(const Dims& shape, const Dims& strides) {
    for (size_t axis = shape.size(); axis-- > 0;) {
      if (shape[axis] <= 1) {
        continue;
      }
      Axis& inner = outer_.empty() ? row_ : outer_.back();
      if (inner.size == 1) {
        inner = {shape[axis], strides[axis]};
      } else if (strides[axis] == inner.size * inner.stride) {
        inner.size *= shape[axis];
      } else {
        outer_.push_back({shape[axis], strides[axis]});
      }
    }
  }

  // A row is the longest run of positions that one stride covers.
  [[nodiscard]] bool is_one_row() const { return outer_.empty(); }
  [[nodiscard]] int64_t row_size() const { return row_.size; }
  [[nodiscard]] int64_t row_stride() const { return row_.stride; }

  // Whether every row is the same memory, as a bias is.
  [[nodiscard]] bool repeats_one_row() const { return outer_.size() == 1 && outer_[0].stride == 0; }

  [[nodiscard]] int64_t offset_of(int64_t position) const {
    if (is_one_row()) {
      return position * row_.stride;
    }
    return row_offset(position / row_.size) + position % row_.size * row_.stride;
  }

  // Calls `visit(offset, done, length)` for each part of a row among `count` positions.
  template <typename Visit>
  void for_each_run(int64_t first, int64_t count, const Visit& visit) const {
    if (is_one_row()) {
      visit(first * row_.stride, int64_t{0}, count);
      return;
    }
    int64_t row = first < row_.size ? 0 : first / row_.size;
    int64_t column = first - row * row_.size;
    for (int64_t done = 0; done < count; ++row, column = 0) {
      const int64_t length = std::min(row_.size - column, count - done);
      visit(row_offset(row) + column * row_.stride, done, length);
      done += length;
    }
  }

 private:
  struct Axis {
    int64_t size = 1;
    int64_t stride = 0;
  };

  [[nodiscard]] int64_t row_offset(int64_t row) const {
    int64_t offset = 0;
    for (size_t axis = 0; axis + 1 < outer_.size(); ++axis) {
      offset += row % outer_[axis].size * outer_[axis].stride;
      row /= outer_[axis].size;
    }
    return offset + row * outer_.back().stride;
  }

  Axis row_;
  // From the innermost outwards.
  std::vector<Axis> outer_;
};

}  // namespace lathe
