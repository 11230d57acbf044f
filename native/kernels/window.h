#pragma once

#include <algorithm>

#include "kernels/kernel.h"

namespace lathe {

// A window that slides over NHWC images. A position is one place of the window, numbered through
// the batch in row-major order, and a tap is one of its pixels.
struct Window {
  struct Axis {
    int64_t pixels;
    int64_t positions;
    int64_t taps;
    int64_t stride;
    int64_t dilation;
    // Before the first pixel. What comes after the last follows from `positions`.
    int64_t padding;
  };

  // Reads `size`, `stride`, `dilation` and `padding`, each as [down, across]. `windows` holds one
  // pixel per position.
  static Window between(const KernelCall& call, const View& images, const View& windows);

  [[nodiscard]] int64_t taps() const { return down.taps * across.taps; }
  [[nodiscard]] int64_t pixels_per_image() const { return down.pixels * across.pixels; }
  [[nodiscard]] int64_t positions_per_image() const { return down.positions * across.positions; }
  [[nodiscard]] int64_t positions() const { return images * positions_per_image(); }

  // Calls `visit(position, tap, pixel, count)` for each run of taps that lie side by side within
  // the image, in rising order. Pixels are numbered through the batch.
  template <typename Visit>
  void for_each_run(int64_t begin, int64_t end, const Visit& visit) const {
    if (begin >= end) {
      return;
    }
    int64_t image = begin / positions_per_image();
    int64_t row = begin % positions_per_image() / across.positions;
    int64_t column = begin % across.positions;
    for (int64_t position = begin; position < end; ++position) {
      const int64_t left = column * across.stride - across.padding;
      for (int64_t tap_row = 0; tap_row < down.taps; ++tap_row) {
        const int64_t y = row * down.stride - down.padding + tap_row * down.dilation;
        if (y >= 0 && y < down.pixels) {
          visit_row(position, tap_row * across.taps, (image * down.pixels + y) * across.pixels,
                    left, visit);
        }
      }
      if (++column == across.positions) {
        column = 0;
        if (++row == down.positions) {
          row = 0;
          ++image;
        }
      }
    }
  }

  // Calls `visit(position, tap, pixel)` for each tap within the image, in rising order.
  template <typename Visit>
  void for_each_tap(int64_t begin, int64_t end, const Visit& visit) const {
    for_each_run(begin, end, [&](int64_t position, int64_t tap, int64_t pixel, int64_t count) {
      for (int64_t step = 0; step < count; ++step) {
        visit(position, tap + step, pixel + step);
      }
    });
  }

  int64_t images;
  Axis down;
  Axis across;

 private:
  template <typename Visit>
  void visit_row(int64_t position, int64_t first_tap, int64_t first_pixel, int64_t left,
                 const Visit& visit) const {
    if (across.dilation == 1) {
      const int64_t skipped = std::max<int64_t>(-left, 0);
      const int64_t count = std::min(across.taps, across.pixels - left) - skipped;
      if (count > 0) {
        visit(position, first_tap + skipped, first_pixel + left + skipped, count);
      }
      return;
    }
    for (int64_t tap = 0; tap < across.taps; ++tap) {
      const int64_t x = left + tap * across.dilation;
      if (x >= 0 && x < across.pixels) {
        visit(position, first_tap + tap, first_pixel + x, int64_t{1});
      }
    }
  }
};

// Cuts `count` items of `cost` operations each into tasks.
Partition share_by_cost(int64_t count, double cost, int threads);

}  // namespace lathe
