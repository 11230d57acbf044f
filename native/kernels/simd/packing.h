#pragma once

// Copies GEMM operands into the order in which the micro-kernel reads them.

#include "kernels/simd/routines.h"
#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {

#if LATHE_VECTOR_BYTES == 64 || defined(__aarch64__)
constexpr int kPanelVectors = 4;
#else
constexpr int kPanelVectors = 2;
#endif

template <typename T>
constexpr int64_t kPanelColumns = (kLanes<T> * kPanelVectors);

// The values in a row of the panel that starts with `columns` still to come.
template <typename T>
LATHE_INLINE int64_t panel_width(int64_t columns) {
  return smaller((columns + kLanes<T> - 1) & ~(kLanes<T> - 1), kPanelColumns<T>);
}

// Writes the transpose of a 4 × 4 square.
template <typename T>
LATHE_INLINE void transpose_square(const T* source, int64_t source_stride, T* out,
                                   int64_t out_stride) {
  using Quad = typename VectorOf<T, 4 * sizeof(T)>::Type;
  Quad in[4];
  for (int row = 0; row < 4; ++row) {
    __builtin_memcpy(&in[row], source + row * source_stride, sizeof(Quad));
  }
  const Quad upper_left = {in[0][0], in[1][0], in[0][1], in[1][1]};
  const Quad upper_right = {in[0][2], in[1][2], in[0][3], in[1][3]};
  const Quad lower_left = {in[2][0], in[3][0], in[2][1], in[3][1]};
  const Quad lower_right = {in[2][2], in[3][2], in[2][3], in[3][3]};
  const Quad turned[4] = {
      {upper_left[0], upper_left[1], lower_left[0], lower_left[1]},
      {upper_left[2], upper_left[3], lower_left[2], lower_left[3]},
      {upper_right[0], upper_right[1], lower_right[0], lower_right[1]},
      {upper_right[2], upper_right[3], lower_right[2], lower_right[3]},
  };
  for (int row = 0; row < 4; ++row) {
    __builtin_memcpy(out + row * out_stride, &turned[row], sizeof(Quad));
  }
}

// Row by row across all panels, so that the source is read in order.
template <typename T>
void pack_rows(Matrix<const T> right, int64_t depth, int64_t columns, T* panels) {
  constexpr int64_t kWidth = kPanelColumns<T>;
  const int64_t whole = columns - columns % kWidth;
  const int64_t last_width = panel_width<T>(columns - whole);
  for (int64_t k = 0; k < depth; ++k) {
    const T* row = right.data + k * right.row_stride;
    for (int64_t first = 0; first < whole; first += kWidth) {
      for (int64_t lane = 0; lane < kWidth; lane += kLanes<T>) {
        store(panels + first * depth + k * kWidth + lane, load(row + first + lane));
      }
    }
    for (int64_t column = whole; column < columns; column += kLanes<T>) {
      const Vector<T> values = load_first(row + column, smaller(columns - column, kLanes<T>));
      store(panels + whole * depth + k * last_width + (column - whole), values);
    }
  }
}

template <typename T>
void pack_panel_by_columns(Matrix<const T> right, int64_t depth, int64_t columns, T* panel) {
  const int64_t width = panel_width<T>(columns);
  if (columns < width) {
    for (int64_t k = 1; k <= depth; ++k) {
      store(panel + k * width - kLanes<T>, Vector<T>{});
    }
  }
  const int64_t square_depth = right.row_stride == 1 ? depth - depth % 4 : 0;
  const int64_t square_columns = columns - columns % 4;
  for (int64_t column = 0; column < square_columns; column += 4) {
    for (int64_t k = 0; k < square_depth; k += 4) {
      transpose_square(right.data + column * right.column_stride + k, right.column_stride,
                       panel + k * width + column, width);
    }
  }
  for (int64_t column = 0; column < columns; ++column) {
    const T* source = right.data + column * right.column_stride;
    for (int64_t k = column < square_columns ? square_depth : 0; k < depth; ++k) {
      panel[k * width + column] = source[k * right.row_stride];
    }
  }
}

// [depth, columns] to panels of [depth, panel_width], with the last register padded by zeros.
template <typename T>
void pack_panels(Matrix<const T> right, int64_t depth, int64_t columns, T* panels) {
  if (right.column_stride == 1) {
    pack_rows(right, depth, columns, panels);
    return;
  }
  for (int64_t first = 0; first < columns; first += kPanelColumns<T>) {
    const Matrix<const T> part = {right.data + first * right.column_stride, right.row_stride,
                                  right.column_stride};
    pack_panel_by_columns(part, depth, smaller(columns - first, kPanelColumns<T>),
                          panels + first * depth);
  }
}

// Up to a strip of a column-major [rows, depth], to [depth, kStripRows].
template <typename T>
void pack_strip(Matrix<const T> left, int64_t rows, int64_t depth, T* strip) {
  for (int64_t k = 0; k < depth; ++k, strip += kStripRows) {
    const T* column = left.data + k * left.column_stride;
    if (rows == kStripRows) {
      __builtin_memcpy(strip, column, kStripRows * sizeof(T));
      continue;
    }
    for (int64_t row = 0; row < rows; row += kLanes<T>) {
      const int64_t lanes = smaller(rows - row, kLanes<T>);
      store_first(strip + row, load_first(column + row, lanes), lanes);
    }
  }
}

}  // namespace lathe::LATHE_ISA
