#include "kernels/window.h"

#include <cmath>
#include <functional>

#include "kernels/catalogue.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

using Floats = std::vector<float>;

struct Geometry {
  Window window;
  int64_t filters;
  int64_t groups;

  [[nodiscard]] Dims images() const {
    return {window.images, window.down.pixels, window.across.pixels, window.channels};
  }
  [[nodiscard]] Dims filtered() const {
    return {window.images, window.down.positions, window.across.positions, filters};
  }
  [[nodiscard]] int64_t positions() const { return window.lines() * window.across.positions; }
  [[nodiscard]] int64_t patch() const { return window.taps() * window.channels / groups; }

  [[nodiscard]] Attributes attributes() const {
    const auto pair = [this](int64_t Window::Axis::*member) {
      return std::vector{static_cast<double>(window.down.*member),
                         static_cast<double>(window.across.*member)};
    };
    return {{{"size", pair(&Window::Axis::taps)},
             {"stride", pair(&Window::Axis::stride)},
             {"dilation", pair(&Window::Axis::dilation)},
             {"padding", pair(&Window::Axis::padding)},
             {"groups", {static_cast<double>(groups)}}},
            {}};
  }

  // Calls `visit(position, tap, pixel)` for each tap within the images.
  void for_each_tap(const std::function<void(int64_t, int64_t, int64_t)>& visit) const {
    const auto place = [](const Window::Axis& axis, int64_t position, int64_t tap) {
      const int64_t pixel = position * axis.stride + tap * axis.dilation - axis.padding;
      return pixel < axis.pixels ? pixel : -1;
    };
    const auto& [count, channels, down, across] = window;
    for (int64_t position = 0; position < positions(); ++position) {
      const int64_t line = position / across.positions;
      for (int64_t tap = 0; tap < window.taps(); ++tap) {
        const int64_t y = place(down, line % down.positions, tap / across.taps);
        const int64_t x = place(across, position % across.positions, tap % across.taps);
        if (y >= 0 && x >= 0) {
          visit(position, tap, (line / down.positions * down.pixels + y) * across.pixels + x);
        }
      }
    }
  }
};

// Axes are {pixels, positions, taps, stride, dilation, padding}.
std::vector<Geometry> geometries() {
  return {
      {{3, 1, {12, 8, 5, 1, 1, 0}, {12, 8, 5, 1, 1, 0}}, 20, 1},
      {{5, 3, {9, 9, 3, 1, 1, 1}, {37, 37, 3, 1, 1, 1}}, 17, 1},
      {{4, 6, {7, 4, 3, 2, 1, 1}, {10, 3, 2, 3, 2, 0}}, 10, 2},
      {{2, 18, {6, 3, 2, 2, 1, 0}, {4, 2, 2, 2, 1, 0}}, 33, 3},
      {{9, 2, {5, 3, 1, 2, 1, 0}, {3, 5, 1, 2, 1, 3}}, 5, 1},
      {{1, 61, {2, 2, 3, 1, 1, 1}, {3, 3, 3, 1, 1, 1}}, 131, 1},
      {{0, 2, {3, 3, 1, 1, 1, 0}, {3, 3, 1, 1, 1, 0}}, 2, 1},
  };
}

// Runs `compute` on every engine, for the same bits and for values near `expected`.
void expect_everywhere(const std::vector<double>& expected,
                       const std::function<void(Floats&, const Engine&)>& compute) {
  Floats first;
  for (const Engine& engine : all_engines()) {
    Floats found(expected.size(), NAN);
    compute(found, engine);
    first = first.empty() ? found : first;
    ASSERT_TRUE(same_bits(found, first)) << engine.name();
  }
  for (size_t index = 0; index < expected.size(); ++index) {
    ASSERT_NEAR(first[index], expected[index], 2e-4) << index;
  }
}

// A convolution's three results, each summed in the plainest way.
struct Sums {
  explicit Sums(const Geometry& geometry)
      : images(noise<float>(geometry.window.images * geometry.window.values_per_image(), 1)),
        weights(noise<float>(geometry.patch() * geometry.filters, 2)),
        slopes(noise<float>(geometry.positions() * geometry.filters, 3)),
        filtered(slopes.size()),
        by_images(images.size()),
        by_weights(weights.size()) {
    const int64_t width = geometry.window.channels / geometry.groups;
    geometry.for_each_tap([&](int64_t position, int64_t tap, int64_t pixel) {
      for (int64_t filter = 0; filter < geometry.filters; ++filter) {
        const int64_t group = filter / (geometry.filters / geometry.groups);
        for (int64_t channel = 0; channel < width; ++channel) {
          const int64_t in = pixel * geometry.window.channels + group * width + channel;
          const int64_t weight = (tap * width + channel) * geometry.filters + filter;
          const int64_t out = position * geometry.filters + filter;
          filtered[out] += images[in] * weights[weight];
          by_images[in] += slopes[out] * weights[weight];
          by_weights[weight] += images[in] * slopes[out];
        }
      }
    });
  }

  Floats images, weights, slopes;
  std::vector<double> filtered, by_images, by_weights;
};

// `weights(bench, engine)` gives the operand, in whatever form the kernel takes.
void check_filtering(const std::string& kernel, const Geometry& geometry, Sums& sums,
                     const std::function<Operand(Bench&, const Engine&, bool)>& weights) {
  const Attributes attributes = geometry.attributes();
  expect_everywhere(sums.filtered, [&](Floats& out, const Engine& engine) {
    Bench bench;
    bench.run(
        call(kernel, {bench.view(sums.images, geometry.images()), weights(bench, engine, false)},
             {bench.view(out, geometry.filtered())}, attributes),
        engine);
  });
  expect_everywhere(sums.by_images, [&](Floats& out, const Engine& engine) {
    Bench bench;
    bench.run(call(kernel + "Backward",
                   {bench.view(sums.slopes, geometry.filtered()), weights(bench, engine, true)},
                   {bench.view(out, geometry.images())}, attributes),
              engine);
  });
  expect_everywhere(sums.by_weights, [&](Floats& out, const Engine& engine) {
    Bench bench;
    Floats parts(2 * out.size(), NAN);
    bench.run(call(kernel + "ByWeights",
                   {bench.view(sums.images, geometry.images()),
                    bench.view(sums.slopes, geometry.filtered())},
                   {bench.view(parts, {2, geometry.patch(), geometry.filters})}, attributes),
              engine);
    for (size_t index = 0; index < out.size(); ++index) {
      out[index] = parts[index] + parts[out.size() + index];
    }
  });
}

TEST(Window, ConvolvesInThreeDirections) {
  for (const Geometry& geometry : geometries()) {
    SCOPED_TRACE(describe(geometry.images()));
    Sums sums(geometry);
    Floats panels;
    check_filtering(
        "convolve", geometry, sums, [&](Bench& bench, const Engine& engine, bool turned) {
          Dims shape = {geometry.groups, geometry.patch(), geometry.filters / geometry.groups};
          Dims strides = {shape[2], geometry.filters, 1};
          if (turned) {
            std::swap(shape[1], shape[2]);
            std::swap(strides[1], strides[2]);
          }
          const Dims packed = packed_shape(shape[0], shape[1], shape[2]);
          panels = Floats(packed[0] * packed[1] * packed[2], NAN);
          Operand operand = bench.view(panels, packed);
          bench.run(call("pack", {bench.view(sums.weights, shape, strides)}, {operand}), engine);
          return operand;
        });
  }
}

TEST(Window, FiltersEachChannelInThreeDirections) {
  for (Geometry geometry : geometries()) {
    SCOPED_TRACE(describe(geometry.images()));
    geometry.filters = geometry.groups = geometry.window.channels;
    Sums sums(geometry);
    check_filtering("depthwise", geometry, sums, [&](Bench& bench, const Engine&, bool) {
      return bench.view(sums.weights, {geometry.patch(), geometry.filters});
    });
  }
}

TEST(Window, PoolsAndRoutesByTap) {
  for (Geometry geometry : geometries()) {
    SCOPED_TRACE(describe(geometry.images()));
    const int64_t channels = geometry.filters = geometry.window.channels;
    Floats images = noise<float>(geometry.window.images * geometry.window.values_per_image());
    Floats largest(geometry.positions() * channels, -INFINITY);
    Floats taps(largest.size());
    std::vector<int64_t> sources(largest.size(), -1);
    geometry.for_each_tap([&](int64_t position, int64_t tap, int64_t pixel) {
      for (int64_t channel = 0; channel < channels; ++channel) {
        const int64_t at = position * channels + channel;
        if (images[pixel * channels + channel] > largest[at]) {
          sources[at] = pixel * channels + channel;
          largest[at] = images[sources[at]];
          taps[at] = static_cast<float>(tap);
        }
      }
    });
    Floats slopes = noise<float>(static_cast<int64_t>(largest.size()));
    std::vector<double> spread(images.size());
    for (size_t at = 0; at < sources.size(); ++at) {
      if (sources[at] >= 0) {
        spread[sources[at]] += slopes[at];
      }
    }
    expect_everywhere(spread, [&](Floats& out, const Engine& engine) {
      Bench bench;
      Floats found(largest.size(), NAN);
      Floats found_taps(largest.size(), NAN);
      const Operand tap_operand = bench.view(found_taps, geometry.filtered());
      bench.run(call("maxPool", {bench.view(images, geometry.images())},
                     {bench.view(found, geometry.filtered()), tap_operand}, geometry.attributes()),
                engine);
      EXPECT_EQ(found, largest);
      EXPECT_EQ(found_taps, taps);
      bench.run(call("spreadTaps", {bench.view(slopes, geometry.filtered()), tap_operand},
                     {bench.view(out, geometry.images())}, geometry.attributes()),
                engine);
    });
  }
}

TEST(Window, RefusesWeightsOfAnotherSize) {
  const Geometry geometry = geometries()[0];
  Sums sums(geometry);
  Bench bench;
  const Instruction unpacked =
      call("convolve",
           {bench.view(sums.images, geometry.images()), bench.view(sums.weights, {1, 25, 20})},
           {bench.view(sums.slopes, geometry.filtered())}, geometry.attributes());
  EXPECT_NE(bench.refusal(unpacked).find("packed weights"), std::string::npos);
}

TEST(Moments, StayExactBesideALargeMean) {
  constexpr int64_t kRows = 2900;
  constexpr int64_t kColumns = 21;
  Floats values = noise<float>(kRows * kColumns);
  std::vector<double> expected(2 * kColumns);
  for (int64_t at = 0; at < kRows * kColumns; ++at) {
    values[at] += 1000;
    expected[at % kColumns] += values[at] / double{kRows};
  }
  for (int64_t at = 0; at < kRows * kColumns; ++at) {
    expected[kColumns + at % kColumns] += std::pow(values[at] - expected[at % kColumns], 2) / kRows;
  }
  expect_everywhere(expected, [&](Floats& out, const Engine& engine) {
    Bench bench;
    bench.run(call("moments", {bench.view(values, {kRows, kColumns})},
                   {bench.view(out, {kColumns}), bench.view(out, {kColumns}, {}, kColumns)}),
              engine);
  });
}

}  // namespace
}  // namespace lathe::test
