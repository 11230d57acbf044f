#pragma once

// The micro-kernel: a few rows of a product by one panel, summed in registers.

#include "kernels/simd/packing.h"

namespace lathe::LATHE_ISA {

// A tile's sums, one row of the panel and a broadcast must fit in the register file.
template <int kVectors>
constexpr int kTileRows = kVectors == kPanelVectors ? 6 : 8;

template <typename T>
LATHE_INLINE int64_t row_offset(const Matrix<T>& matrix, int64_t row) {
  return row * matrix.row_stride;
}
template <typename T>
LATHE_INLINE int64_t row_offset(const IndexedMatrix<T>& matrix, int64_t row) {
  return matrix.rows[row];
}
template <typename T>
LATHE_INLINE int64_t column_offset(const Matrix<T>& matrix, int64_t column) {
  return column * matrix.column_stride;
}
template <typename T>
LATHE_INLINE int64_t column_offset(const IndexedMatrix<T>& matrix, int64_t column) {
  return matrix.columns[column];
}

// The part of a matrix from an element on.
template <typename T>
LATHE_INLINE Matrix<T> from(Matrix<T> matrix, int64_t row, int64_t column) {
  matrix.data += row * matrix.row_stride + column * matrix.column_stride;
  return matrix;
}
template <typename T>
LATHE_INLINE IndexedMatrix<T> from(IndexedMatrix<T> matrix, int64_t row, int64_t column) {
  return {matrix.data, matrix.rows + row, matrix.columns + column};
}

// Some rows of a product, by one panel and one slice of depth.
template <typename T, typename Left>
struct Strip {
  Left left;
  const T* panel;
  int64_t panel_stride;
  T* product;
  int64_t product_stride;
  int64_t rows;
  int64_t depth;
  // The lanes of the last register that hold real columns.
  int64_t last_lanes;
  bool resumes;
};

template <int kRows, int kVectors, typename T, typename Left>
__attribute__((noinline)) void multiply_tile(const Strip<T, Left>& strip, int64_t first_row) {
  Vector<T> sums[kRows][kVectors];
  const T* rows[kRows];
  const Left left = strip.left;
#pragma GCC unroll 8
  for (int row = 0; row < kRows; ++row) {
    rows[row] = left.data + row_offset(left, first_row + row);
#pragma GCC unroll 4
    for (int part = 0; part < kVectors; ++part) {
      const T* old = strip.product + (first_row + row) * strip.product_stride + part * kLanes<T>;
      if (!strip.resumes) {
        __builtin_prefetch(old, 1);
        sums[row][part] = Vector<T>{};
      } else {
        sums[row][part] = part + 1 < kVectors ? load(old) : load_first(old, strip.last_lanes);
      }
    }
  }

  const T* panel = strip.panel;
  const int64_t panel_stride = strip.panel_stride;
  const int64_t depth = strip.depth;
#pragma GCC unroll 2
  for (int64_t k = 0; k < depth; ++k, panel += panel_stride) {
    Vector<T> right[kVectors];
#pragma GCC unroll 4
    for (int part = 0; part < kVectors; ++part) {
      right[part] = load(panel + part * kLanes<T>);
    }
    const int64_t at = column_offset(left, k);
#pragma GCC unroll 8
    for (int row = 0; row < kRows; ++row) {
      const Vector<T> factor = splat(rows[row][at]);
#pragma GCC unroll 4
      for (int part = 0; part < kVectors; ++part) {
        sums[row][part] = fused(factor, right[part], sums[row][part]);
      }
    }
  }

  const int64_t product_stride = strip.product_stride;
  const int64_t last_lanes = strip.last_lanes;
  T* out = strip.product + first_row * product_stride;
#pragma GCC unroll 8
  for (int row = 0; row < kRows; ++row, out += product_stride) {
#pragma GCC unroll 4
    for (int part = 0; part + 1 < kVectors; ++part) {
      store(out + part * kLanes<T>, sums[row][part]);
    }
    store_first(out + (kVectors - 1) * kLanes<T>, sums[row][kVectors - 1], last_lanes);
  }
}

template <int kRows, int kVectors, typename T, typename Left>
LATHE_INLINE void multiply_short_tile(const Strip<T, Left>& strip, int64_t row, int64_t count) {
  if constexpr (kRows > 1) {
    if (count < kRows) {
      return multiply_short_tile<kRows - 1, kVectors>(strip, row, count);
    }
  }
  multiply_tile<kRows, kVectors>(strip, row);
}

template <int kVectors = kPanelVectors, typename T, typename Left>
LATHE_INLINE void multiply_strip(const Strip<T, Left>& strip, int64_t vectors) {
  if constexpr (kVectors > 1) {
    if (vectors < kVectors) {
      return multiply_strip<kVectors - 1>(strip, vectors);
    }
  }
  constexpr int kRows = kTileRows<kVectors>;
  for (int64_t row = 0; row < strip.rows;) {
    // The last two tiles share evenly: one of very few rows would wait on its own sums.
    const int64_t rest = strip.rows - row;
    const int64_t count = rest > kRows && rest < 2 * int64_t{kRows} ? (rest + 1) / 2 : rest;
    multiply_short_tile<kRows, kVectors>(strip, row, count);
    row += smaller(count, kRows);
  }
}

}  // namespace lathe::LATHE_ISA
