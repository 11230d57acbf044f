#pragma once

#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {

template <int... kValues>
struct Sequence {};

template <int kCount, int... kValues>
constexpr auto count_to() {
  if constexpr (kCount == 0) {
    return Sequence<kValues...>{};
  } else {
    return count_to<kCount - 1, kCount - 1, kValues...>();
  }
}

// Each lane of the result is the one that its index names, among those of `a` and then `b`.
template <int... kIndices, typename Value>
LATHE_INLINE Value shuffle(Value a, Value b) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, kIndices...);
#else
  return __builtin_shuffle(a, b, decltype(a < b){kIndices...});
#endif
}

// Transposes each square of four rows and lanes, with the cheap shuffles that stay within 16 bytes.
template <typename Value, int kCount, int... kLane>
LATHE_INLINE void transpose_quads(Value (&rows)[kCount], Sequence<kLane...> /*lanes*/) {
  const auto weave =
      [](Value a, Value b, Value & low, Value & high) __attribute__((always_inline)) {
    low = shuffle<(kLane / 4 * 4 + kLane % 4 / 2 + kLane % 2 * kCount)...>(a, b);
    high = shuffle<(kLane / 4 * 4 + kLane % 4 / 2 + kLane % 2 * kCount + 2)...>(a, b);
  };
#pragma GCC unroll 4
  for (int row = 0; row < kCount; row += 4) {
    Value woven[4];
    weave(rows[row], rows[row + 2], woven[0], woven[1]);
    weave(rows[row + 1], rows[row + 3], woven[2], woven[3]);
    weave(woven[0], woven[2], rows[row], rows[row + 1]);
    weave(woven[1], woven[3], rows[row + 2], rows[row + 3]);
  }
}

// Swaps the off-diagonal blocks of each square of 2 * kBlock rows and lanes, down to single lanes.
template <int kBlock, typename Value, int kCount, int... kLane>
LATHE_INLINE void swap_blocks(Value (&rows)[kCount], Sequence<kLane...> lanes) {
#pragma GCC unroll 16
  for (int row = 0; row < kCount; ++row) {
    if ((row & kBlock) == 0) {
      const Value upper = rows[row];
      const Value lower = rows[row + kBlock];
      rows[row] =
          shuffle<((kLane & kBlock) == 0 ? kLane : kCount + kLane - kBlock)...>(upper, lower);
      rows[row + kBlock] =
          shuffle<((kLane & kBlock) == 0 ? kLane + kBlock : kCount + kLane)...>(upper, lower);
    }
  }
  if constexpr (kBlock == 4 && sizeof(Value) / kCount == 4) {
    transpose_quads(rows, lanes);
  } else if constexpr (kBlock > 1) {
    swap_blocks<kBlock / 2>(rows, lanes);
  }
}

// Reads `rows` by `columns` of a square of one register each way, and writes `lanes` of each
// column.
template <typename T>
LATHE_INLINE void transpose_square(const T* source, int64_t source_stride, int64_t rows,
                                   int64_t columns, T* out, int64_t out_stride, int64_t lanes) {
  constexpr int kCount = kLanes<T>;
  Vector<T> square[kCount];
#pragma GCC unroll 16
  for (int row = 0; row < kCount; ++row) {
    square[row] = Vector<T>{};
    if (row < rows) {
      const T* const values = source + row * source_stride;
      square[row] = columns == kCount ? load(values) : load_first(values, columns);
    }
  }
  swap_blocks<kCount / 2>(square, count_to<kCount>());
#pragma GCC unroll 16
  for (int column = 0; column < kCount; ++column) {
    if (column < columns) {
      store_first(out + column * out_stride, square[column], lanes);
    }
  }
}

// [rows, columns] to [columns, out_width], where values past the rows are zero. `out_width` ends
// within the register that holds the last row.
template <typename T>
void transpose(const T* source, int64_t source_stride, int64_t rows, int64_t columns, T* out,
               int64_t out_stride, int64_t out_width) {
  constexpr int64_t kSide = kLanes<T>;
  for (int64_t row = 0; row < rows; row += kSide) {
    for (int64_t column = 0; column < columns; column += kSide) {
      const T* const from = source + row * source_stride + column;
      T* const to = out + column * out_stride + row;
      if (row + kSide <= rows && column + kSide <= columns) {
        transpose_square(from, source_stride, kSide, kSide, to, out_stride, kSide);
      } else {
        transpose_square(from, source_stride, rows - row, smaller(columns - column, kSide), to,
                         out_stride, smaller(out_width - row, kSide));
      }
    }
  }
}

}  // namespace lathe::LATHE_ISA
