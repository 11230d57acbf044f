#pragma once

#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {

// Loads and stores of one register of a row of channels.
template <typename T, bool kIsWhole>
struct Channels {
  int64_t first;
  int64_t count;

  LATHE_INLINE Vector<T> of(const T* row) const {
    return kIsWhole ? load(row + first) : load_first(row + first, count);
  }
  LATHE_INLINE void set(T* row, Vector<T> value) const {
    if constexpr (kIsWhole) {
      store(row + first, value);
    } else {
      store_first(row + first, value, count);
    }
  }
};

template <typename T, typename Visit>
LATHE_INLINE void for_each_register(int64_t channels, const Visit& visit) {
  int64_t first = 0;
  for (; first + kLanes<T> <= channels; first += kLanes<T>) {
    visit(Channels<T, true>{first, kLanes<T>});
  }
  if (first < channels) {
    visit(Channels<T, false>{first, channels - first});
  }
}

}  // namespace lathe::LATHE_ISA
