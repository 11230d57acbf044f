#include <limits>

#include "kernels/catalogue.h"
#include "kernels/window.h"

namespace lathe {
namespace {

// Taps are stored in the type of the values, so that one vector mask serves both.
struct Pooling {
  Window window;
  int64_t channels;
  Partition images;

  // Calls `start(image)` and then `visit(place in the windows, tap, place in the images)`.
  template <typename Start, typename Visit>
  void run(TaskPool& pool, const Start& start, const Visit& visit) const {
    const int64_t positions = window.positions_per_image();
    pool.run(images.parts(), [&](int64_t part, std::byte*) {
      for (int64_t image = images.begin(part); image < images.end(part); ++image) {
        start(image);
        window.for_each_tap(image * positions, (image + 1) * positions,
                            [&](int64_t position, int64_t tap, int64_t pixel) {
                              visit(position * channels, tap, pixel * channels);
                            });
      }
    });
  }
};

Pooling describe_pooling(const KernelCall& call, const View& images, const View& pooled,
                         const View& taps) {
  const Window window = Window::between(call, images, pooled);
  const Dims shape = {pooled.shape[0], pooled.shape[1], pooled.shape[2], images.shape[3]};
  expect_dense(pooled, "the pooled images", images.dtype, shape);
  expect_dense(taps, "taps", images.dtype, shape);
  const double cost = static_cast<double>(window.positions_per_image() * shape[3]) *
                      static_cast<double>(window.taps());
  return {window, shape[3], share_by_cost(window.images, cost, call.pool.threads())};
}

template <typename T>
void keep_larger(T* __restrict best, T* __restrict taps, const T* __restrict values, T tap,
                 int64_t count) {
  for (int64_t at = 0; at < count; ++at) {
    const T value = values[at];
    const T old = best[at];
    const T old_tap = taps[at];
    // Comparisons that cannot trap are what lets the compiler use vectors here.
    const T larger = value > old ? value : old;
    const T next = value != value ? value : larger;
    best[at] = next;
    taps[at] = next != old ? tap : old_tap;
  }
}

template <typename T>
void add_where_tap(T* __restrict sums, const T* __restrict terms, const T* __restrict taps, T tap,
                   int64_t count) {
  for (int64_t at = 0; at < count; ++at) {
    const T term = terms[at];
    sums[at] += taps[at] == tap ? term : T{};
  }
}

}  // namespace

std::unique_ptr<Step> plan_max_pool(KernelCall& call) {
  call.expect_counts(1, 2);
  const Pooling pooling = describe_pooling(call, call.inputs[0], call.outputs[0], call.outputs[1]);
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const T* const images = call.inputs[0].as<T>();
    T* const best = call.outputs[0].as<T>();
    T* const taps = call.outputs[1].as<T>();
    const int64_t size = pooling.window.positions_per_image() * pooling.channels;
    return make_step([=](TaskPool& pool) {
      const auto start = [&](int64_t image) {
        std::fill_n(best + image * size, size, -std::numeric_limits<T>::infinity());
        std::fill_n(taps + image * size, size, T{});
      };
      pooling.run(pool, start, [&](int64_t at, int64_t tap, int64_t pixel) {
        keep_larger(best + at, taps + at, images + pixel, static_cast<T>(tap), pooling.channels);
      });
    });
  });
}

std::unique_ptr<Step> plan_route_taps(KernelCall& call) {
  call.expect_counts(2, 1);
  const bool spreads = call.count("spread") != 0;
  const View& source = call.inputs[0];
  const View& result = call.outputs[0];
  const Pooling pooling =
      describe_pooling(call, spreads ? result : source, spreads ? source : result, call.inputs[1]);
  return with_float_type(source, [&](auto element) {
    using T = decltype(element);
    const T* const values = source.as<T>();
    const T* const taps = call.inputs[1].as<T>();
    T* const out = result.as<T>();
    const int64_t size = result.shape[1] * result.shape[2] * pooling.channels;
    return make_step([=](TaskPool& pool) {
      const auto start = [&](int64_t image) { std::fill_n(out + image * size, size, T{}); };
      pooling.run(pool, start, [&](int64_t at, int64_t tap, int64_t pixel) {
        add_where_tap(out + (spreads ? pixel : at), values + (spreads ? at : pixel), taps + at,
                      static_cast<T>(tap), pooling.channels);
      });
    });
  });
}

}  // namespace lathe
