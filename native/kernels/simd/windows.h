#pragma once

// Work on sliding windows that treats each channel alone, and so runs along the channels.

#include "kernels/simd/channels.h"
#include "kernels/simd/routines.h"

namespace lathe::LATHE_ISA {

// Calls `visit(channels, the window's first pixel, its place among values by window)`.
template <typename T, typename Visit>
LATHE_INLINE void for_each_window(const Windows<T>& windows, const Visit& visit) {
  const Windows<T> own = windows;
  for (int64_t window = 0; window < own.count; ++window) {
    T* const corner = own.pixels.data + own.pixels.rows[window];
    for_each_register<T>(own.channels,
                         [&](auto channels) { visit(channels, corner, window * own.channels); });
  }
}

template <typename T>
void take_largest(const Windows<T>& windows, T* largest, T* taps) {
  const int64_t* const offsets = windows.pixels.columns;
  const int64_t count = windows.taps;
  for_each_window(windows, [=](auto channels, const T* corner, int64_t at) {
    Vector<T> best = channels.of(corner + offsets[0]);
    Vector<T> best_tap = {};
    Vector<T> number = {};
    for (int64_t tap = 1; tap < count; ++tap) {
      const Vector<T> value = channels.of(corner + offsets[tap]);
      number += T{1};
      best_tap = ((value > best) | (value != value)) ? number : best_tap;
      best = maximum(best, value);
    }
    channels.set(largest + at, best);
    channels.set(taps + at, best_tap);
  });
}

template <typename T>
void pick(const Windows<T>& windows, const T* taps, T* picked) {
  for_each_window(windows, [&](auto channels, const T* corner, int64_t at) {
    const Vector<T> wanted = channels.of(taps + at);
    Vector<T> value = {};
    for (int64_t tap = 0; tap < windows.taps; ++tap) {
      const T* const pixel = corner + windows.pixels.columns[tap];
      value = wanted == static_cast<T>(tap) ? channels.of(pixel) : value;
    }
    channels.set(picked + at, value);
  });
}

template <typename T>
void spread(const Windows<T>& windows, const T* taps, const T* values, bool adds) {
  const int64_t* const offsets = windows.pixels.columns;
  const int64_t count = windows.taps;
  for_each_window(windows, [=](auto channels, T* corner, int64_t at) {
    const Vector<T> wanted = channels.of(taps + at);
    const Vector<T> value = channels.of(values + at);
    Vector<T> number = {};
    for (int64_t tap = 0; tap < count; ++tap, number += T{1}) {
      T* const pixel = corner + offsets[tap];
      const Vector<T> term = wanted == number ? value : Vector<T>{};
      channels.set(pixel, adds ? channels.of(pixel) + term : term);
    }
  });
}

template <typename T>
void filter(const Windows<T>& windows, const T* weights, T* filtered) {
  const Windows<T> own = windows;
  for_each_window(own, [=](auto channels, const T* corner, int64_t at) {
    Vector<T> sum = {};
    for (int64_t tap = 0; tap < own.taps; ++tap) {
      sum = fused(channels.of(corner + own.pixels.columns[tap]),
                  channels.of(weights + tap * own.channels), sum);
    }
    channels.set(filtered + at, sum);
  });
}

template <typename T>
void filter_backward(const Windows<T>& windows, const T* weights, const T* slopes) {
  const Windows<T> own = windows;
  for_each_window(own, [=](auto channels, T* corner, int64_t at) {
    const Vector<T> slope = channels.of(slopes + at);
    for (int64_t tap = 0; tap < own.taps; ++tap) {
      T* const pixel = corner + own.pixels.columns[tap];
      const Vector<T> weight = channels.of(weights + tap * own.channels);
      channels.set(pixel, fused(slope, weight, channels.of(pixel)));
    }
  });
}

template <typename T>
void filter_by_weights(const Windows<T>& windows, const T* slopes, T* sums) {
  const Windows<T> own = windows;
  for_each_window(own, [=](auto channels, const T* corner, int64_t at) {
    const Vector<T> slope = channels.of(slopes + at);
    for (int64_t tap = 0; tap < own.taps; ++tap) {
      T* const sum = sums + tap * own.channels;
      const Vector<T> value = channels.of(corner + own.pixels.columns[tap]);
      channels.set(sum, fused(slope, value, channels.of(sum)));
    }
  });
}

// Tap by tap, because the taps of neighbouring windows overlap, and a load that straddles recent
// stores has to wait for them.
template <typename T>
void add_patches(const Windows<T>& windows, const T* patches) {
  const Windows<T> own = windows;
  for (int64_t tap = 0; tap < own.taps; ++tap) {
    T* const first_pixel = own.pixels.data + own.pixels.columns[tap];
    for_each_register<T>(own.channels, [&](auto channels) {
      const T* term = patches + tap * own.channels;
      for (int64_t window = 0; window < own.count; ++window) {
        T* const pixel = first_pixel + own.pixels.rows[window];
        const T* const value = term + window * own.taps * own.channels;
        channels.set(pixel, channels.of(pixel) + channels.of(value));
      }
    });
  }
}

template <typename T>
constexpr WindowRoutines<T> kWindowRoutines = {
    &take_largest<T>,      &pick<T>,       &spread<T>, &filter<T>, &filter_backward<T>,
    &filter_by_weights<T>, &add_patches<T>};

}  // namespace lathe::LATHE_ISA
