#pragma once

// Same bits: each element of a product is one chain of fused multiply-adds, from zero, in rising
// depth. Slices, tiles and the register width change only which elements advance together.

#include "kernels/simd/tile.h"

namespace lathe::LATHE_ISA {

// Cuts the depth evenly.
LATHE_INLINE int64_t slice_depth_of(int64_t depth) {
  if (depth <= kGemmSliceDepth) {
    return depth;
  }
  const int64_t slices = (depth + kGemmSliceDepth - 1) / kGemmSliceDepth;
  return (depth + slices - 1) / slices;
}

// `strip` lacks only what differs between panels. `columns` are those from this panel on.
template <typename T, typename Left>
LATHE_INLINE void multiply_by_panel(Strip<T, Left>& strip, int64_t columns) {
  const int64_t width = panel_width<T>(columns);
  strip.last_lanes = kLanes<T> - (width - smaller(columns, width));
  multiply_strip(strip, width / kLanes<T>);
}

template <typename T, typename Left>
void multiply_panels(const PanelProduct<T, Left>& job) {
  const int64_t slice_depth = slice_depth_of(job.depth);
  Strip<T, Left> strip{};
  strip.product_stride = job.product.row_stride;
  int64_t first = 0;
  do {
    strip.depth = smaller(job.depth - first, slice_depth);
    strip.resumes = job.resumes || first > 0;
    for (int64_t row = 0; row < job.rows; row += strip.rows) {
      strip.left = from(job.left, row, first);
      // A last strip of a few rows joins the one before it.
      strip.rows = job.rows - row < kStripRows + 6 ? job.rows - row : kStripRows;
      for (int64_t column = 0; column < job.columns; column += kPanelColumns<T>) {
        strip.panel_stride = panel_width<T>(job.columns - column);
        strip.panel = job.panels + column * job.depth + first * strip.panel_stride;
        strip.product = from(job.product, row, column).data;
        multiply_by_panel(strip, job.columns - column);
      }
    }
    first += slice_depth;
  } while (first < job.depth);
}

// Whole registers of a row-major right operand, read where they lie.
template <typename T>
void multiply_unpacked(const GemmBlock<T>& slice, bool resumes) {
  Strip<T, Matrix<const T>> strip{.left = slice.left,
                                  .panel = nullptr,
                                  .panel_stride = slice.right.row_stride,
                                  .product = nullptr,
                                  .product_stride = slice.product.row_stride,
                                  .rows = slice.rows,
                                  .depth = slice.depth,
                                  .last_lanes = 0,
                                  .resumes = resumes};
  for (int64_t column = 0; column < slice.columns; column += kPanelColumns<T>) {
    strip.panel = slice.right.data + column;
    strip.product = slice.product.data + column;
    multiply_by_panel(strip, slice.columns - column);
  }
}

template <typename T>
void multiply_slice(GemmBlock<T> slice, bool resumes, T* scratch) {
  // Packing pays once several tiles read the right operand, and sooner if it spans many pages.
  constexpr int64_t kNearValues = 100000;
  const bool is_near = slice.depth * slice.right.row_stride <= kNearValues;
  if (slice.rows <= (is_near ? 2 * kStripRows : kStripRows / 2) && slice.right.column_stride == 1 &&
      slice.columns >= kLanes<T>) {
    GemmBlock<T> whole = slice;
    whole.columns &= ~(kLanes<T> - 1);
    multiply_unpacked(whole, resumes);
    slice.right.data += whole.columns;
    slice.product.data += whole.columns;
    slice.columns -= whole.columns;
    if (slice.columns == 0) {
      return;
    }
  }
  pack_panels(slice.right, slice.depth, slice.columns, scratch);
  PanelProduct<T, Matrix<const T>> job{slice.left,    scratch,     slice.product, slice.rows,
                                       slice.columns, slice.depth, resumes};
  // A column-major left operand costs a cache line per step of depth, unless it is narrow.
  if (slice.left.row_stride != 1 || slice.left.column_stride <= 2 * kStripRows) {
    multiply_panels(job);
    return;
  }
  T* const strips = scratch + ((slice.columns + kLanes<T> - 1) & ~(kLanes<T> - 1)) * slice.depth;
  for (int64_t row = 0; row < slice.rows; row += kStripRows) {
    const int64_t packed_row = row % kPackedRows;
    if (packed_row == 0) {
      pack_strips(from(slice.left, row, 0), smaller(slice.rows - row, kPackedRows), slice.depth,
                  strips);
    }
    job.left = {strips + packed_row * slice.depth, 1, kStripRows};
    job.rows = smaller(slice.rows - row, kStripRows);
    job.product = from(slice.product, row, 0);
    multiply_panels(job);
  }
}

template <typename T>
void gemm(const GemmBlock<T>& block, T* scratch) {
  const int64_t slice_depth = slice_depth_of(block.depth);
  int64_t first = 0;
  do {
    GemmBlock<T> slice = block;
    slice.left = from(block.left, 0, first);
    slice.right = from(block.right, first, 0);
    slice.depth = smaller(block.depth - first, slice_depth);
    multiply_slice(slice, first > 0, scratch);
    first += slice_depth;
  } while (first < block.depth);
}

}  // namespace lathe::LATHE_ISA
