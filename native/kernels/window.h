#pragma once

#include "kernels/kernel.h"

namespace lathe {

// A window that slides over NHWC images. A position is one place of the window, and a tap is one of
// its pixels. A line is a row of positions; lines are numbered through the batch.
struct Window {
  struct Axis {
    int64_t pixels;
    int64_t positions;
    int64_t taps;
    int64_t stride;
    int64_t dilation;
    // Before the first pixel. What comes after the last follows from `positions`.
    int64_t padding;

    [[nodiscard]] int64_t reach() const { return (taps - 1) * dilation + 1; }
    // The pixels, padding among them, from the first tap of the first position to the very last.
    [[nodiscard]] int64_t extent() const { return (positions - 1) * stride + reach(); }
    [[nodiscard]] bool leaves_image() const { return padding > 0 || extent() > pixels; }
    // Whether each pixel is a tap of exactly one position.
    [[nodiscard]] bool tiles() const {
      return padding == 0 && dilation == 1 && stride == taps && extent() == pixels;
    }
  };

  // Reads `size`, `stride`, `dilation` and `padding`, each as [down, across]. `windows` holds one
  // pixel per position.
  static Window between(const KernelCall& call, const View& images, const View& windows);

  [[nodiscard]] int64_t taps() const { return down.taps * across.taps; }
  [[nodiscard]] int64_t lines() const { return images * down.positions; }
  [[nodiscard]] int64_t values_per_image() const { return down.pixels * across.pixels * channels; }

  int64_t images;
  int64_t channels;
  Axis down;
  Axis across;
};

// Cuts `count` items of `cost` operations each into tasks.
Partition share_by_cost(int64_t count, double cost, int threads);

}  // namespace lathe
