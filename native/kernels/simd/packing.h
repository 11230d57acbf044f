#pragma once

// Copies GEMM operands into the order in which the micro-kernel reads them.

#include "kernels/simd/routines.h"
#include "kernels/simd/transpose.h"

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

// Row by row across all panels, so that the source is read in order.
template <typename T>
void pack_rows(Matrix<const T> right, int64_t depth, int64_t columns, T* panels) {
  constexpr int64_t kWidth = kPanelColumns<T>;
  constexpr int64_t kRowsAhead = 8;
  const int64_t whole = columns - columns % kWidth;
  const int64_t last_width = panel_width<T>(columns - whole);
  for (int64_t k = 0; k < depth; ++k) {
    const T* row = right.data + k * right.row_stride;
    for (int64_t column = 0; column < columns && k + kRowsAhead < depth; column += kWidestLanes) {
      __builtin_prefetch(row + kRowsAhead * right.row_stride + column);
    }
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
  if (right.row_stride == 1) {
    transpose(right.data, right.column_stride, columns, depth, panel, width, width);
    return;
  }
  for (int64_t k = 0; k < depth; ++k) {
    store(panel + (k + 1) * width - kLanes<T>, Vector<T>{});
    for (int64_t column = 0; column < columns; ++column) {
      panel[k * width + column] = right.data[k * right.row_stride + column * right.column_stride];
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

// A column-major [rows, depth] to strips of [depth, kStripRows].
template <typename T>
void pack_strips(Matrix<const T> left, int64_t rows, int64_t depth, T* strips) {
  constexpr int64_t kColumnsAhead = 12;
  const int64_t whole = rows - rows % kStripRows;
  for (int64_t k = 0; k < depth; ++k, strips += kStripRows) {
    const T* column = left.data + k * left.column_stride;
    for (int64_t row = 0; row < rows && k + kColumnsAhead < depth; row += kWidestLanes) {
      __builtin_prefetch(column + kColumnsAhead * left.column_stride + row);
    }
    for (int64_t row = 0; row < whole; row += kStripRows) {
      __builtin_memcpy(strips + row * depth, column + row, kStripRows * sizeof(T));
    }
    for (int64_t row = whole; row < rows; row += kLanes<T>) {
      const int64_t lanes = smaller(rows - row, kLanes<T>);
      store_first(strips + whole * depth + (row - whole), load_first(column + row, lanes), lanes);
    }
  }
}

}  // namespace lathe::LATHE_ISA
