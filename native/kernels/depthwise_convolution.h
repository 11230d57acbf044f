#pragma once

#include <algorithm>

#include "kernels/patch_convolution.h"

namespace lathe {

// One filter per channel would make products of a single column, so this runs along the channels
// instead. It has the methods of PatchConvolution, with weights and sums as [taps, channels].
template <typename T>
class DepthwiseConvolution {
 public:
  DepthwiseConvolution(const KernelCall& /*call*/, const Convolution& shape)
      : window_(shape.window), channels_(shape.channels) {}

  [[nodiscard]] int64_t block() const { return std::max<int64_t>(kBlockValues / channels_, 1); }

  void forward(const T* images, const T* weights, T* out, int64_t begin, int64_t end,
               T* /*scratch*/) const {
    std::fill(out + begin * channels_, out + end * channels_, T{});
    window_.for_each_tap(begin, end, [&](int64_t position, int64_t tap, int64_t pixel) {
      add_products(out + position * channels_, images + pixel * channels_,
                   weights + tap * channels_);
    });
  }

  void backward(const T* slopes, const T* weights, T* images, int64_t begin, int64_t end,
                T* /*scratch*/) const {
    window_.for_each_tap(begin, end, [&](int64_t position, int64_t tap, int64_t pixel) {
      add_products(images + pixel * channels_, slopes + position * channels_,
                   weights + tap * channels_);
    });
  }

  void by_weights(const T* images, const T* slopes, T* sums, int64_t begin, int64_t end,
                  T* /*scratch*/) const {
    window_.for_each_tap(begin, end, [&](int64_t position, int64_t tap, int64_t pixel) {
      add_products(sums + tap * channels_, images + pixel * channels_,
                   slopes + position * channels_);
    });
  }

 private:
  static constexpr int64_t kBlockValues = 4096;

  // Never fused, on any instruction set.
  void add_products(T* sums, const T* left, const T* right) const {
    const int64_t count = channels_;
    for (int64_t channel = 0; channel < count; ++channel) {
      sums[channel] += left[channel] * right[channel];
    }
  }

  Window window_;
  int64_t channels_;
};

}  // namespace lathe
