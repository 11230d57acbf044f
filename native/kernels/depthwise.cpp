// One filter per channel would make products of a single column, so these run along the channels.

#include "kernels/catalogue.h"
#include "kernels/channel_windows.h"

namespace lathe {

std::unique_ptr<Step> plan_depthwise(KernelCall& call) {
  call.expect_at_least(2, 1);
  const Window window = channel_window(call, call.inputs[0], call.outputs[0]);
  expect_dense(call.inputs[1], "weights", call.inputs[0].dtype, {window.taps(), window.channels});
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const auto filter = call.typed_routines<T>().windows.filter;
    const T* const weights = call.inputs[1].as<T>();
    T* const out = call.outputs[0].as<T>();
    return read_windows<T>(
        call, window, call.inputs[0], 0, ElementChain::plan_epilogue(call),
        [=](const Windows<T>& windows, int64_t at) { filter(windows, weights, out + at); });
  });
}

std::unique_ptr<Step> plan_depthwise_backward(KernelCall& call) {
  call.expect_at_least(2, 1);
  const Window window = channel_window(call, call.outputs[0], call.inputs[0]);
  expect_dense(call.inputs[1], "weights", call.inputs[0].dtype, {window.taps(), window.channels});
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const auto filter = call.typed_routines<T>().windows.filter_backward;
    const T* const slopes = call.inputs[0].as<T>();
    const T* const weights = call.inputs[1].as<T>();
    return add_to_windows<T>(call, window, [=](const Windows<T>& windows, int64_t at) {
      filter(windows, weights, slopes + at);
    });
  });
}

std::unique_ptr<Step> plan_depthwise_by_weights(KernelCall& call) {
  call.expect_counts(2, 1);
  const Window window = channel_window(call, call.inputs[0], call.inputs[1]);
  expect_rank(call.outputs[0], "sums", 3);
  const int64_t parts = call.outputs[0].shape[0];
  expect_dense(call.outputs[0], "sums", call.inputs[0].dtype,
               {parts, window.taps(), window.channels});
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const auto filter = call.typed_routines<T>().windows.filter_by_weights;
    T* const images = call.inputs[0].as<T>();
    const T* const slopes = call.inputs[1].as<T>();
    T* const all_sums = call.outputs[0].as<T>();
    const auto walk = channel_walk<T>(call, window, WindowWalk<T>::Use::kRead);
    return make_step([=](TaskPool& pool) {
      const int64_t size = window.taps() * window.channels;
      pool.run(parts, [&](int64_t part, std::byte* scratch) {
        T* const sums = all_sums + part * size;
        std::fill_n(sums, size, T{});
        walk.read(images, T{}, part * window.lines() / parts, (part + 1) * window.lines() / parts,
                  scratch, [&](const Windows<T>& windows, int64_t first) {
                    filter(windows, slopes + first * window.channels, sums);
                  });
      });
    });
  });
}

}  // namespace lathe
