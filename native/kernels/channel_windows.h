#pragma once

// What pooling and depthwise convolution share: each channel keeps to itself.

#include "kernels/element_chain.h"
#include "kernels/window_walk.h"

namespace lathe {

inline Window channel_window(const KernelCall& call, const View& images, const View& windows) {
  const Window window = Window::between(call, images, windows);
  if (windows.shape[3] != window.channels) {
    refuse(std::to_string(window.channels) + " channels", windows.describe());
  }
  return window;
}

template <typename T>
WindowWalk<T> channel_walk(const KernelCall& call, const Window& window,
                           typename WindowWalk<T>::Use use) {
  constexpr int64_t kBlockValues = 8192;
  ScratchPlan scratch(call.pool);
  ElementChain::leave_room(scratch);
  return WindowWalk<T>(window, kBlockValues / window.channels, use, scratch);
}

inline double channel_cost_per_line(const Window& window) {
  return static_cast<double>(window.across.positions * window.channels) *
         static_cast<double>(window.taps());
}

// A step that calls `visit(windows, their place among values by window)` for all of the images.
// The epilogue runs on the values by window.
template <typename T, typename Visit>
std::unique_ptr<Step> read_windows(const KernelCall& call, const Window& window, const View& images,
                                   T margin, const std::shared_ptr<ElementChain>& epilogue,
                                   Visit visit) {
  const auto walk = channel_walk<T>(call, window, WindowWalk<T>::Use::kRead);
  const auto cut =
      share_by_cost(window.lines(), channel_cost_per_line(window), call.pool.threads());
  return make_step([=, pixels = images.as<T>()](TaskPool& pool) {
    pool.run(cut.parts(), [&](int64_t part, std::byte* scratch) {
      walk.read(pixels, margin, cut.begin(part), cut.end(part), scratch,
                [&](const Windows<T>& windows, int64_t first) {
                  visit(windows, first * windows.channels);
                  if (epilogue) {
                    epilogue->run(first * windows.channels, windows.count * windows.channels,
                                  scratch);
                  }
                });
    });
  });
}

// A step that makes the call's first output from zeros and what `visit` adds to its windows.
template <typename T, typename Visit>
std::unique_ptr<Step> add_to_windows(const KernelCall& call, const Window& window, Visit visit) {
  const auto walk = channel_walk<T>(call, window, WindowWalk<T>::Use::kAddTo);
  const double cost = channel_cost_per_line(window) * static_cast<double>(window.down.positions);
  const auto cut = share_by_cost(window.images, cost, call.pool.threads());
  T* const images = call.outputs[0].as<T>();
  const std::shared_ptr<ElementChain> epilogue = ElementChain::plan_epilogue(call);
  return make_step([=](TaskPool& pool) {
    pool.run(cut.parts(), [&](int64_t part, std::byte* scratch) {
      for (int64_t image = cut.begin(part); image < cut.end(part); ++image) {
        walk.add_to(images, image, scratch, [&](const Windows<T>& windows, int64_t first) {
          visit(windows, first * windows.channels);
        });
        if (epilogue) {
          epilogue->run(image * window.values_per_image(), window.values_per_image(), scratch);
        }
      }
    });
  });
}

}  // namespace lathe
