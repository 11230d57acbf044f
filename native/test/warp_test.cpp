#include <algorithm>
#include <cmath>
#include <limits>

#include "test/harness.h"

namespace lathe::test {
namespace {

Instruction warp(Bench& bench, const Dims& shape, std::vector<float>& images,
                 std::vector<float>& maps, std::vector<float>& result) {
  return call("warp", {bench.view(images, shape), bench.view(maps, {shape[0], 3, 3})},
              {bench.view(result, shape)});
}

// Bilinear sampling as a sum over all pixels under a tent, which shares no code with the kernel.
double sample(const Dims& shape, const float* plane, const float* map, int64_t pixel) {
  const int64_t width = shape[2];
  const auto last_x = static_cast<double>(width - 1);
  const auto last_y = static_cast<double>(shape[1] - 1);
  const int64_t own_row = pixel / width;
  const double x = static_cast<double>(pixel % width) - last_x / 2;
  const double y = static_cast<double>(own_row) - last_y / 2;
  const auto mapped = [&](int64_t row) {
    return map[3 * row] * x + map[3 * row + 1] * y + map[3 * row + 2];
  };
  const double source_x = std::clamp(mapped(0) / mapped(2) + last_x / 2, 0.0, last_x);
  const double source_y = std::clamp(mapped(1) / mapped(2) + last_y / 2, 0.0, last_y);
  const auto tent = [](double source, int64_t at) {
    return std::max(0.0, 1 - std::abs(source - static_cast<double>(at)));
  };
  double sum = 0;
  for (int64_t row = 0; row < shape[1]; ++row) {
    for (int64_t column = 0; column < width; ++column) {
      sum +=
          tent(source_y, row) * tent(source_x, column) * plane[(row * width + column) * shape[3]];
    }
  }
  return sum;
}

TEST(Warp, IsRightAndTheSameEverywhere) {
  const std::vector<float> unmoved = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  const std::vector<float> reach = {0.3F, 0.3F, 2, 0.05F, 0.3F, 2, 0.003F, 0.02F, 0};
  for (const Dims& shape : std::vector<Dims>{{400, 5, 4, 3},
                                             {2, 3, 131, 1},
                                             {2, 2, 65, 3},
                                             {3, 7, 1, 5},
                                             {2, 1, 1, 3},
                                             {0, 2, 2, 1}}) {
    const int64_t size = shape[1] * shape[2] * shape[3];
    std::vector<float> images = noise<float>(shape[0] * size);
    std::vector<float> maps = noise<float>(shape[0] * 9, 2);
    for (size_t at = 0; at < maps.size(); ++at) {
      maps[at] = unmoved[at % 9] + reach[at % 9] * maps[at];
    }
    std::vector<float> result(images.size());
    Bench bench;
    const Instruction instruction = warp(bench, shape, images, maps, result);
    bench.run(instruction);
    for (int64_t at = 0; at < shape[0] * size; ++at) {
      const float* const plane = &images[at / size * size + at % shape[3]];
      ASSERT_NEAR(result[at], sample(shape, plane, &maps[at / size * 9], at % size / shape[3]),
                  1e-4);
    }
    const std::vector<float> first = result;
    for (const Engine& engine : all_engines()) {
      bench.run(instruction, engine);
      EXPECT_TRUE(same_bits(result, first)) << engine.name();
    }
  }
}

TEST(Warp, ReadsOnlyItsOwnImageWhateverTheMap) {
  const float infinity = std::numeric_limits<float>::infinity();
  for (const int64_t channels : {1, 2, 3}) {
    for (const float odd : {std::nanf(""), infinity, -infinity, 3e38F, -3e38F, 0.0F}) {
      // Each image has one value throughout, and the odd number at another place in its map.
      std::vector<float> images;
      std::vector<float> maps;
      for (int image = 0; image < 9; ++image) {
        images.insert(images.end(), 15 * channels, static_cast<float>(image));
        maps.insert(maps.end(), {1, 0, 0, 0, 1, 0, 0, 0, 1});
        maps[maps.size() - 9 + image] = odd;
      }
      std::vector<float> result(images.size());
      Bench bench;
      bench.run(warp(bench, {9, 3, 5, channels}, images, maps, result));
      EXPECT_EQ(result, images) << odd;
    }
  }
}

TEST(Warp, RefusesBadOperands) {
  std::vector<float> values(18);
  std::vector<float> result(4);
  std::vector<double> doubles(9);
  std::vector<int32_t> whole(9);
  Bench bench;
  const Dims shape = {1, 2, 2, 1};
  const Operand images = bench.view(values, shape);
  const Operand maps = bench.view(values, {1, 3, 3});
  const Operand out = bench.view(result, shape);
  const std::vector<std::pair<Instruction, std::string>> cases = {
      {call("warp", {images}, {out}), "2 inputs"},
      {call("warp", {bench.view(values, {2, 2}), maps}, {out}), "the images"},
      {call("warp", {bench.view(values, shape, {8, 4, 2, 1}), maps}, {out}), "the images"},
      {call("warp", {images, bench.view(values, {2, 3, 3})}, {out}), "the maps"},
      {call("warp", {images, bench.view(doubles, {1, 3, 3})}, {out}), "the maps"},
      {call("warp", {images, maps}, {bench.view(result, {1, 1, 2, 1})}), "the result"},
      {call("warp", {bench.view(whole, shape), bench.view(whole, {1, 3, 3})},
            {bench.view(whole, shape)}),
       "float"},
  };
  for (const auto& [instruction, words] : cases) {
    const std::string refusal = bench.refusal(instruction);
    EXPECT_NE(refusal.find(words), std::string::npos) << refusal;
  }
}

}  // namespace
}  // namespace lathe::test
