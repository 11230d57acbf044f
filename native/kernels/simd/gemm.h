#pragma once

// Same bits: each element of a product is one chain of fused multiply-adds, from zero, in rising
// depth. Slices, tiles and the register width change only which elements advance together.

#include "kernels/simd/packing.h"

namespace lathe::LATHE_ISA {

template <typename T>
struct Tile {
  Matrix<const T> left;
  const T* panel;
  T* product;
  int64_t product_stride;
  int64_t depth;
  // The lanes of the last register that hold real columns.
  int64_t last_lanes;
  // The product holds the sums of earlier slices.
  bool resumes;
};

template <typename T, int kRows, int kVectors>
void multiply_tile(const Tile<T>& tile) {
  Vector<T> sums[kRows][kVectors];
  T* const product = tile.product;
  const int64_t product_stride = tile.product_stride;
  const int64_t last_lanes = tile.last_lanes;
#pragma GCC unroll 8
  for (int row = 0; row < kRows; ++row) {
#pragma GCC unroll 4
    for (int part = 0; part < kVectors; ++part) {
      const T* source = product + row * product_stride + part * kLanes<T>;
      if (!tile.resumes) {
        __builtin_prefetch(source, 1);
        sums[row][part] = Vector<T>{};
      } else {
        sums[row][part] = part + 1 < kVectors ? load(source) : load_first(source, last_lanes);
      }
    }
  }

  const Matrix<const T> left = tile.left;
  const T* panel = tile.panel;
  const T* const panel_end = panel + tile.depth * kTileColumns<T>;
#pragma GCC unroll 2
  for (int64_t at = 0; panel != panel_end; panel += kTileColumns<T>, at += left.column_stride) {
    Vector<T> right[kVectors];
#pragma GCC unroll 4
    for (int part = 0; part < kVectors; ++part) {
      right[part] = load(panel + part * kLanes<T>);
    }
#pragma GCC unroll 8
    for (int row = 0; row < kRows; ++row) {
      const Vector<T> factor = splat((left.data + row * left.row_stride)[at]);
#pragma GCC unroll 4
      for (int part = 0; part < kVectors; ++part) {
        sums[row][part] = fused(factor, right[part], sums[row][part]);
      }
    }
  }

#pragma GCC unroll 8
  for (int row = 0; row < kRows; ++row) {
    T* const out = product + row * product_stride;
#pragma GCC unroll 4
    for (int part = 0; part + 1 < kVectors; ++part) {
      store(out + part * kLanes<T>, sums[row][part]);
    }
    store_first(out + (kVectors - 1) * kLanes<T>, sums[row][kVectors - 1], last_lanes);
  }
}

// Finds the micro-kernel for a tile at the edge of the product.
template <typename T, int kRows = kTileRows, int kVectors = kTileVectors>
LATHE_INLINE void multiply_any_tile(const Tile<T>& tile, int64_t rows, int64_t vectors) {
  if constexpr (kVectors > 1 && kRows == kTileRows) {
    if (vectors < kVectors) {
      return multiply_any_tile<T, kRows, kVectors - 1>(tile, rows, vectors);
    }
  }
  if constexpr (kRows > 1) {
    if (rows < kRows) {
      return multiply_any_tile<T, kRows - 1, kVectors>(tile, rows, vectors);
    }
  }
  multiply_tile<T, kRows, kVectors>(tile);
}

template <typename T>
void multiply_slice(const GemmBlock<T>& slice, bool resumes, T* scratch) {
  constexpr int64_t kWidth = kTileColumns<T>;
  // A column-major left operand costs a cache line per step of depth, unless it is tiny.
  constexpr int64_t kWidestUnpackedStride = 16;
  const bool packs_left =
      slice.left.row_stride == 1 && slice.left.column_stride > kWidestUnpackedStride;
  T* const packed_left = scratch + (slice.columns + kWidth - 1) / kWidth * kWidth * slice.depth;
  pack_right(slice.right, slice.depth, slice.columns, scratch);
  if (packs_left) {
    pack_left(slice.left, slice.rows, slice.depth, packed_left);
  }

  Tile<T> tile = {slice.left, scratch, nullptr, slice.product.row_stride, slice.depth, 0, resumes};
  if (packs_left) {
    tile.left = {packed_left, 1, kTileRows};
  }
  const T* const left = tile.left.data;
  const int64_t left_step = packs_left ? slice.depth : slice.left.row_stride;
  for (int64_t column = 0; column < slice.columns; column += kWidth) {
    const int64_t width = smaller(slice.columns - column, kWidth);
    const int64_t vectors = (width + kLanes<T> - 1) / kLanes<T>;
    tile.panel = scratch + column * slice.depth;
    tile.last_lanes = width - (vectors - 1) * kLanes<T>;
    for (int64_t row = 0; row < slice.rows; row += kTileRows) {
      tile.left.data = left + row * left_step;
      tile.product = slice.product.data + row * slice.product.row_stride + column;
      multiply_any_tile(tile, slice.rows - row, vectors);
    }
  }
}

template <typename T>
void gemm(const GemmBlock<T>& block, T* scratch) {
  if (block.depth <= kGemmSliceDepth) {
    multiply_slice(block, false, scratch);
    return;
  }
  const int64_t slices = (block.depth + kGemmSliceDepth - 1) / kGemmSliceDepth;
  const int64_t slice_depth = (block.depth + slices - 1) / slices;
  for (int64_t first = 0; first < block.depth; first += slice_depth) {
    GemmBlock<T> slice = block;
    slice.left.data += first * block.left.column_stride;
    slice.right.data += first * block.right.row_stride;
    slice.depth = smaller(block.depth - first, slice_depth);
    multiply_slice(slice, first > 0, scratch);
  }
}

}  // namespace lathe::LATHE_ISA
