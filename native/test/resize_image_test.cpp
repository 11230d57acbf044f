#include "test/harness.h"

namespace lathe::test {
namespace {

using Bytes = std::vector<uint8_t>;

Bytes resize(Bytes image, const Dims& from, const Dims& to) {
  Bytes result(to[0] * to[1] * to[2]);
  Bytes scratch(from[0] * to[1] * to[2]);
  Bench bench;
  bench.run(call("resizeImage", {bench.view(image, from)},
                 {bench.view(result, to), bench.view(scratch, {from[0], to[1], to[2]})}));
  return result;
}

TEST(ResizeImage, InterpolatesBetweenCentres) {
  EXPECT_EQ(resize({0, 200}, {1, 2, 1}, {1, 4, 1}), (Bytes{0, 50, 150, 200}));
  EXPECT_EQ(resize({0, 200, 200, 0}, {2, 1, 2}, {4, 1, 2}),
            (Bytes{0, 200, 50, 150, 150, 50, 200, 0}));
}

TEST(ResizeImage, WeighsEveryPixelWhenShrinking) {
  // The weights are 3, 3 and 1 sevenths, from the outer edge inwards.
  EXPECT_EQ(resize({70, 0, 140, 0}, {1, 4, 1}, {1, 2, 1}), (Bytes{50, 60}));
}

TEST(ResizeImage, KeepsWhiteAtAnySize) {
  const std::vector<Dims> shapes = {{1, 1, 3}, {7, 301, 3}, {130, 2, 3}};
  for (const Dims& from : shapes) {
    for (const Dims& to : shapes) {
      EXPECT_EQ(resize(Bytes(from[0] * from[1] * 3, 255), from, to), Bytes(to[0] * to[1] * 3, 255));
    }
  }
  EXPECT_EQ(resize(Bytes(65536, 255), {1, 65536, 1}, {1, 1, 1}), Bytes{255});
}

TEST(ResizeImage, RefusesShapesThatDoNotFit) {
  EXPECT_THROW(resize(Bytes(12), {2, 2, 3}, {2, 2, 1}), Error);
  EXPECT_THROW(resize(Bytes(65537), {1, 65537, 1}, {1, 1, 1}), Error);
}

}  // namespace
}  // namespace lathe::test
