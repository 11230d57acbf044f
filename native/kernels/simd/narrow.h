#pragma once

#include "kernels/simd/packing.h"

namespace lathe::LATHE_ISA {

template <int kRows>
LATHE_INLINE void multiply_narrow_rows(const NarrowWork& work, Matrix<const float> right,
                                       int64_t first, int64_t count) {
  if constexpr (kRows > 1) {
    if (count < kRows) {
      return multiply_narrow_rows<kRows - 1>(work, right, first, count);
    }
  }
  Floats sums[kRows] = {};
  const float* left = work.left.data + first * work.left.row_stride;
  for (int64_t k = 0; k < work.depth; ++k, left += work.left.column_stride) {
    const Floats factor = load_first(right.data + k * right.row_stride, work.columns);
#pragma GCC unroll 8
    for (int row = 0; row < kRows; ++row) {
      sums[row] = fused(splat(left[row * work.left.row_stride]), factor, sums[row]);
    }
  }
#pragma GCC unroll 8
  for (int row = 0; row < kRows; ++row) {
    store(work.product + (first + row) * kLanes<float>, sums[row]);
  }
}

inline void multiply_narrow(const NarrowWork& work) {
  constexpr int kRows = 8;
  Matrix<const float> right = work.right;
  if (work.panel != nullptr) {
    pack_panel_by_columns(right, work.depth, work.columns, work.panel);
    right = {work.panel, kLanes<float>, 1};
  }
  for (int64_t row = 0; row < work.rows; row += kRows) {
    multiply_narrow_rows<kRows>(work, right, row, work.rows - row);
  }
}

inline void run_narrow(const NarrowWork& work) {
  const int64_t columns = work.columns;
  const int64_t rows = work.rows;
  if (work.product != nullptr) {
    multiply_narrow(work);
  }
  for (const NarrowPort* input = work.inputs.first; input != work.inputs.last; ++input) {
    const NarrowPort port = *input;
    for (int64_t row = 0; row < port.rows; ++row) {
      const float* const values = port.memory.data + row * port.memory.row_stride;
      store(port.slot + row * kLanes<float>,
            port.memory.column_stride == 0 ? splat(*values) : load_first(values, columns));
    }
  }
  for (const NarrowOp* op = work.ops.first; op != work.ops.last; ++op) {
    op->routine(op->slot, op->operands[0], op->operands[1], op->operands[2], rows * kLanes<float>);
  }
  for (const NarrowPort* output = work.outputs.first; output != work.outputs.last; ++output) {
    const NarrowPort port = *output;
    const int64_t slot_stride = port.rows == 1 ? 0 : kLanes<float>;
    for (int64_t row = 0; row < rows; ++row) {
      store_first(port.memory.data + row * port.memory.row_stride,
                  load(port.slot + row * slot_stride), columns);
    }
  }
}

}  // namespace lathe::LATHE_ISA
