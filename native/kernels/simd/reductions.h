#pragma once

#include "kernels/simd/routines.h"
#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {

// Calls `reduce(combine, identity)`. `combine` takes scalars and vectors alike.
template <typename T, typename Reduce>
LATHE_INLINE auto with_reduction(Reduction reduction, const Reduce& reduce) {
  constexpr auto kHuge = static_cast<T>(__builtin_inf());
  switch (reduction) {
    case Reduction::kProduct:
      return reduce([](auto left, auto right) { return left * right; }, T{1});
    case Reduction::kMaximum:
      return reduce([](auto left, auto right) { return maximum(left, right); }, -kHuge);
    case Reduction::kMinimum:
      return reduce([](auto left, auto right) { return minimum(left, right); }, kHuge);
    case Reduction::kSum:
      break;
  }
  return reduce([](auto left, auto right) { return left + right; }, T{0});
}

template <typename T>
T reduce_row(Reduction reduction, const T* row, int64_t count) {
  return with_reduction<T>(reduction, [&](auto combine, T identity) {
    constexpr int64_t kParts = kWidestLanes / kLanes<T>;
    Vector<T> parts[kParts];
    for (Vector<T>& part : parts) {
      part = splat(identity);
    }
    int64_t at = 0;
    for (; at + kWidestLanes <= count; at += kWidestLanes) {
      for (int64_t part = 0; part < kParts; ++part) {
        parts[part] = combine(parts[part], load(row + at + part * kLanes<T>));
      }
    }
    T lanes[kWidestLanes];
    __builtin_memcpy(lanes, parts, sizeof lanes);
#pragma GCC unroll 16
    for (int64_t lane = 0; lane < kWidestLanes; ++lane) {
      lanes[lane] = at + lane < count ? combine(lanes[lane], row[at + lane]) : lanes[lane];
    }
#pragma GCC unroll 4
    for (int64_t gap = kWidestLanes / 2; gap > 0; gap /= 2) {
#pragma GCC unroll 8
      for (int64_t lane = 0; lane < gap; ++lane) {
        lanes[lane] = combine(lanes[lane], lanes[lane + gap]);
      }
    }
    return lanes[0];
  });
}

template <typename T>
void reduce_columns(Reduction reduction, Matrix<const T> input, int64_t rows, int64_t columns,
                    T* out) {
  with_reduction<T>(reduction, [&](auto combine, T identity) {
    // Several registers at once hide the latency of each column's chain.
    constexpr int64_t kParts = 4;
    int64_t column = 0;
    for (; column + kParts * kLanes<T> <= columns; column += kParts * kLanes<T>) {
      Vector<T> totals[kParts] = {splat(identity), splat(identity), splat(identity),
                                  splat(identity)};
      for (int64_t row = 0; row < rows; ++row) {
        const T* source = input.data + row * input.row_stride + column;
        for (int64_t part = 0; part < kParts; ++part) {
          totals[part] = combine(totals[part], load(source + part * kLanes<T>));
        }
      }
      for (int64_t part = 0; part < kParts; ++part) {
        store(out + column + part * kLanes<T>, totals[part]);
      }
    }
    for (; column < columns; column += kLanes<T>) {
      const int64_t lanes = smaller(columns - column, kLanes<T>);
      Vector<T> total = splat(identity);
      for (int64_t row = 0; row < rows; ++row) {
        total = combine(total, load_first(input.data + row * input.row_stride + column, lanes));
      }
      store_first(out + column, total, lanes);
    }
  });
}

template <typename T>
void centred_sums(Centred<T> a, Centred<T> b, int64_t rows, int64_t columns, T* sums, T* products) {
  // A few rows at a time, so that memory is read nearly in order.
  constexpr int64_t kRowsAtOnce = 16;
  for (int64_t first = 0; first < rows; first += kRowsAtOnce) {
    const int64_t end = smaller(first + kRowsAtOnce, rows) * columns;
    for (int64_t column = 0; column < columns; column += kLanes<T>) {
      const int64_t lanes = smaller(columns - column, kLanes<T>);
      const auto part_of = [&](const T* row) {
        return row == nullptr ? Vector<T>{} : load_first(row + column, lanes);
      };
      const Vector<T> a_centre = part_of(a.centre);
      const Vector<T> b_centre = part_of(b.centre);
      Vector<T> sum = part_of(first == 0 ? nullptr : sums);
      Vector<T> product = part_of(first == 0 ? nullptr : products);
      for (int64_t at = first * columns + column; at < end; at += columns) {
        const Vector<T> value = load_first(a.data + at, lanes) - a_centre;
        sum += value;
        product = fused(value, load_first(b.data + at, lanes) - b_centre, product);
      }
      store_first(sums + column, sum, lanes);
      store_first(products + column, product, lanes);
    }
  }
}

}  // namespace lathe::LATHE_ISA
