#include <algorithm>
#include <cmath>

#include "test/harness.h"

namespace lathe::test {
namespace {

std::vector<float> reduce(const std::string& op, std::vector<float> input, const Dims& shape,
                          const Engine& engine = {}) {
  Bench bench;
  std::vector<float> output(shape[0] * shape[2]);
  bench.run(call("reduce", {bench.view(input, shape)}, {bench.view(output, {shape[0], shape[2]})},
                 {{}, {{"op", {op}}}}),
            engine);
  return output;
}

TEST(Reduce, IsRightAndTheSameEverywhere) {
  for (const Dims& shape :
       std::vector<Dims>{{3, 1, 1}, {5, 17, 1}, {31, 5003, 1}, {2, 9, 3}, {3, 601, 133}}) {
    const std::vector<float> input = noise<float>(shape[0] * shape[1] * shape[2]);
    const std::vector<float> sums = reduce("sum", input, shape);
    const std::vector<float> largest = reduce("max", input, shape);
    for (int64_t at = 0; at < shape[0] * shape[2]; ++at) {
      double sum = 0;
      float top = -1;
      for (int64_t row = 0; row < shape[1]; ++row) {
        const float value = input[(at / shape[2] * shape[1] + row) * shape[2] + at % shape[2]];
        sum += value;
        top = std::max(top, value);
      }
      EXPECT_NEAR(sums[at], sum, 1e-4) << describe(shape);
      EXPECT_EQ(largest[at], top) << describe(shape);
    }
    for (const Engine& engine : all_engines()) {
      EXPECT_TRUE(same_bits(reduce("sum", input, shape, engine), sums)) << engine.name();
    }
  }
}

TEST(Reduce, StaysAccurateOverManyValues) {
  constexpr int64_t kCount = 2000000;
  EXPECT_NEAR(reduce("sum", std::vector<float>(kCount, 0.1F), {1, kCount, 1})[0], 200000, 1);
  EXPECT_NEAR(reduce("sum", std::vector<float>(kCount, 0.1F), {1, kCount / 2, 2})[0], 100000, 1);
}

TEST(Reduce, GivesTheIdentityForNothingAndNaNForNaN) {
  EXPECT_EQ(reduce("product", {}, {1, 0, 2}), (std::vector<float>{1, 1}));
  EXPECT_TRUE(std::isnan(reduce("max", {1, std::nanf(""), 3}, {1, 3, 1})[0]));
}

}  // namespace
}  // namespace lathe::test
