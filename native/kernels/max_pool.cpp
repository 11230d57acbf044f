// Taps are stored in the type of the values, so that one vector mask serves both.

#include <limits>

#include "kernels/catalogue.h"
#include "kernels/channel_windows.h"

namespace lathe {
namespace {

Window pooling_window(const KernelCall& call, const View& images, const View& pooled,
                      const View& taps) {
  const Window window = channel_window(call, images, pooled);
  expect_dense(taps, "taps", images.dtype, pooled.shape);
  return window;
}

}  // namespace

std::unique_ptr<Step> plan_max_pool(KernelCall& call) {
  call.expect_at_least(1, 2);
  const Window window = pooling_window(call, call.inputs[0], call.outputs[0], call.outputs[1]);
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const auto take_largest = call.typed_routines<T>().windows.take_largest;
    T* const largest = call.outputs[0].as<T>();
    T* const taps = call.outputs[1].as<T>();
    return read_windows<T>(call, window, call.inputs[0], -std::numeric_limits<T>::infinity(),
                           ElementChain::plan_epilogue(call, 1, 2),
                           [=](const Windows<T>& windows, int64_t at) {
                             take_largest(windows, largest + at, taps + at);
                           });
  });
}

std::unique_ptr<Step> plan_pick_taps(KernelCall& call) {
  call.expect_counts(2, 1);
  const Window window = pooling_window(call, call.inputs[0], call.outputs[0], call.inputs[1]);
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const auto pick = call.typed_routines<T>().windows.pick;
    const T* const taps = call.inputs[1].as<T>();
    T* const picked = call.outputs[0].as<T>();
    return read_windows<T>(
        call, window, call.inputs[0], 0, nullptr,
        [=](const Windows<T>& windows, int64_t at) { pick(windows, taps + at, picked + at); });
  });
}

std::unique_ptr<Step> plan_spread_taps(KernelCall& call) {
  call.expect_counts(2, 1);
  const Window window = pooling_window(call, call.outputs[0], call.inputs[0], call.inputs[1]);
  const bool adds = !(window.down.tiles() && window.across.tiles());
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const auto spread = call.typed_routines<T>().windows.spread;
    const T* const values = call.inputs[0].as<T>();
    const T* const taps = call.inputs[1].as<T>();
    const auto visit = [=](const Windows<T>& windows, int64_t at) {
      spread(windows, taps + at, values + at, adds);
    };
    if (adds) {
      return add_to_windows<T>(call, window, visit);
    }
    // Windows that tile the images write each pixel once, in place.
    return read_windows<T>(call, window, call.outputs[0], 0, nullptr, visit);
  });
}

}  // namespace lathe
