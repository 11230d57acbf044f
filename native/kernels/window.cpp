#include "kernels/window.h"

#include <algorithm>

namespace lathe {
namespace {

// Keeps every product of two of a window's numbers far from overflow.
constexpr int64_t kLargestNumber = int64_t{1} << 24;

Dims pair_of(const KernelCall& call, const char* name, int64_t least) {
  Dims pair = call.counts(name);
  const auto is_valid = [least](int64_t value) {
    return value >= least && value <= kLargestNumber;
  };
  if (pair.size() != 2 || !std::all_of(pair.begin(), pair.end(), is_valid)) {
    refuse("two numbers from " + std::to_string(least) + " to 2^24 for " + name, describe(pair));
  }
  return pair;
}

}  // namespace

Window Window::between(const KernelCall& call, const View& images, const View& windows) {
  for (const View* view : {&images, &windows}) {
    expect_rank(*view, "images", 4);
    expect_dense(*view, "images", images.dtype, view->shape);
    const bool is_sound = view->shape[0] == images.shape[0] &&
                          std::min({view->shape[1], view->shape[2], view->shape[3]}) > 0 &&
                          std::max(view->shape[1], view->shape[2]) <= kLargestNumber;
    if (!is_sound) {
      refuse("two batches of one size, with pixels and channels",
             images.describe() + " and " + windows.describe());
    }
  }
  const Dims size = pair_of(call, "size", 1);
  const Dims stride = pair_of(call, "stride", 1);
  const Dims dilation = pair_of(call, "dilation", 1);
  const Dims padding = pair_of(call, "padding", 0);
  const auto axis = [&](size_t at) {
    return Axis{images.shape[at + 1], windows.shape[at + 1], size[at],
                stride[at],           dilation[at],          padding[at]};
  };
  return {images.shape[0], images.shape[3], axis(0), axis(1)};
}

Partition share_by_cost(int64_t count, double cost, int threads) {
  constexpr double kLeastOperationsPerTask = 50000;
  const double least = kLeastOperationsPerTask / std::max(cost, 1.0);
  return Partition::of(count, static_cast<int64_t>(least), 1, threads);
}

}  // namespace lathe
