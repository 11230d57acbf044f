#pragma once

// Copies GEMM operands into the order in which the micro-kernel reads them.

#include "kernels/simd/routines.h"
#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {

// A tile's sums, one row of the right operand and a broadcast fill the register file.
constexpr int kTileRows = LATHE_VECTOR_BYTES == 64 ? 8 : 6;
constexpr int kTileVectors = LATHE_VECTOR_BYTES == 64 ? 3 : 2;
template <typename T>
constexpr int64_t kTileColumns = (kLanes<T> * kTileVectors);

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
void pack_right_rows(Matrix<const T> right, int64_t depth, int64_t columns, T* packed) {
  constexpr int64_t kWidth = kTileColumns<T>;
  const int64_t whole = columns - columns % kWidth;
  for (int64_t k = 0; k < depth; ++k) {
    const T* row = right.data + k * right.row_stride;
    T* out = packed + k * kWidth;
    for (int64_t first = 0; first < whole; first += kWidth) {
      for (int64_t lane = 0; lane < kWidth; lane += kLanes<T>) {
        store(out + first * depth + lane, load(row + first + lane));
      }
    }
    for (int64_t column = whole; column < columns; column += kLanes<T>) {
      const Vector<T> values = load_first(row + column, smaller(columns - column, kLanes<T>));
      store(out + whole * depth + (column - whole), values);
    }
  }
}

template <typename T>
void pack_right_panel(Matrix<const T> right, int64_t depth, int64_t width, T* panel) {
  constexpr int64_t kWidth = kTileColumns<T>;
  if (width % kLanes<T> != 0) {
    for (int64_t k = 0; k < depth; ++k) {
      store(panel + k * kWidth + (width - width % kLanes<T>), Vector<T>{});
    }
  }
  const int64_t square_depth = right.row_stride == 1 ? depth - depth % 4 : 0;
  const int64_t square_width = width - width % 4;
  for (int64_t column = 0; column < square_width; column += 4) {
    for (int64_t k = 0; k < square_depth; k += 4) {
      transpose_square(right.data + column * right.column_stride + k, right.column_stride,
                       panel + k * kWidth + column, kWidth);
    }
  }
  for (int64_t column = 0; column < width; ++column) {
    const T* source = right.data + column * right.column_stride;
    for (int64_t k = column < square_width ? square_depth : 0; k < depth; ++k) {
      panel[k * kWidth + column] = source[k * right.row_stride];
    }
  }
}

// [depth, columns] to panels of [depth, kTileColumns], with the last register padded by zeros.
template <typename T>
void pack_right(Matrix<const T> right, int64_t depth, int64_t columns, T* packed) {
  if (right.column_stride == 1) {
    pack_right_rows(right, depth, columns, packed);
    return;
  }
  for (int64_t first = 0; first < columns; first += kTileColumns<T>) {
    const Matrix<const T> panel = {right.data + first * right.column_stride, right.row_stride,
                                   right.column_stride};
    pack_right_panel(panel, depth, smaller(columns - first, kTileColumns<T>),
                     packed + first * depth);
  }
}

// A column-major [rows, depth] to panels of [depth, kTileRows].
template <typename T>
void pack_left(Matrix<const T> left, int64_t rows, int64_t depth, T* packed) {
  const int64_t whole = rows - rows % kTileRows;
  for (int64_t k = 0; k < depth; ++k) {
    const T* column = left.data + k * left.column_stride;
    T* out = packed + k * kTileRows;
    for (int64_t first = 0; first < whole; first += kTileRows) {
      __builtin_memcpy(out + first * depth, column + first, kTileRows * sizeof(T));
    }
    for (int64_t row = whole; row < rows; ++row) {
      out[whole * depth + (row - whole)] = column[row];
    }
  }
}

}  // namespace lathe::LATHE_ISA
