#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "test/harness.h"

namespace lathe::test {
namespace {

constexpr float kNan = std::numeric_limits<float>::quiet_NaN();

Attributes flag(const std::string& name, double value) {
  return {{{name, {value}}}, {}};
}

TEST(Cumsum, AddsInEitherDirection) {
  Bench bench;
  std::vector<int64_t> values = {1, 2, 3, 4, 5, 6};
  std::vector<int64_t> sums(6);
  const Operand input = bench.view(values, {1, 3, 2});
  const Operand output = bench.view(sums, {1, 3, 2});
  bench.run(call("cumsum", {input}, {output}, flag("reverse", 0)));
  EXPECT_EQ(sums, (std::vector<int64_t>{1, 2, 4, 6, 9, 12}));
  bench.run(call("cumsum", {input}, {output}, flag("reverse", 1)));
  EXPECT_EQ(sums, (std::vector<int64_t>{9, 12, 8, 10, 5, 6}));
  const Operand misshapen = bench.view(sums, {1, 2, 3});
  EXPECT_NE(bench.refusal(call("cumsum", {input}, {misshapen}, flag("reverse", 0))), "accepted");
}

TEST(Cumsum, GivesTheBitsOfAPlainLoopOnEveryEngine) {
  constexpr int64_t kRows = 101;
  constexpr int64_t kCount = 997;
  std::vector<float> values = noise<float>(kRows * kCount);
  std::vector<float> expected(values.size());
  for (int64_t start = 0; start < kRows * kCount; start += kCount) {
    std::partial_sum(&values[start], &values[start] + kCount, &expected[start]);
  }
  for (const Engine& engine : all_engines()) {
    Bench bench;
    std::vector<float> sums(values.size());
    bench.run(call("cumsum", {bench.view(values, {kRows, kCount, 1})},
                   {bench.view(sums, {kRows, kCount, 1})}, flag("reverse", 0)),
              engine);
    EXPECT_TRUE(same_bits(sums, expected)) << engine.name();
  }
}

TEST(ArgExtreme, FindsTheFirstExtremeOrNan) {
  Bench bench;
  std::vector<float> values = {1, 9, 7, kNan, 7, kNan, 1, 0};
  std::vector<int32_t> found(2);
  const Operand input = bench.view(values, {1, 4, 2});
  const Operand output = bench.view(found, {1, 2});
  bench.run(call("argExtreme", {input}, {output}, flag("largest", 1)));
  EXPECT_EQ(found, (std::vector<int32_t>{1, 1}));
  bench.run(call("argExtreme", {input}, {output}, flag("largest", 0)));
  EXPECT_EQ(found, (std::vector<int32_t>{0, 1}));
  const Operand empty = bench.view(values, {1, 0, 2});
  EXPECT_NE(bench.refusal(call("argExtreme", {empty}, {output}, flag("largest", 0))), "accepted");
}

TEST(Argsort, PutsNanLastInEitherDirection) {
  Bench bench;
  std::vector<float> values = {kNan, 2, 1, kNan, 2};
  std::vector<int32_t> order(5);
  const Operand input = bench.view(values, {1, 5});
  const Operand output = bench.view(order, {1, 5});
  bench.run(call("argsort", {input}, {output}, flag("descending", 0)));
  EXPECT_EQ(order, (std::vector<int32_t>{2, 1, 4, 0, 3}));
  bench.run(call("argsort", {input}, {output}, flag("descending", 1)));
  EXPECT_EQ(order, (std::vector<int32_t>{1, 4, 2, 0, 3}));
  EXPECT_NE(bench.refusal(call("argsort", {input}, {input}, flag("descending", 0))), "accepted");
}

TEST(Argsort, IsStableOnLongRowsAndSeveralThreads) {
  constexpr int64_t kRows = 64;
  constexpr int64_t kCount = 1000;
  std::vector<float> values = noise<float>(kRows * kCount);
  for (float& value : values) {
    value = std::round(value * 5);
  }
  std::vector<int32_t> expected(values.size());
  for (int64_t start = 0; start < kRows * kCount; start += kCount) {
    int32_t* const row = &expected[start];
    std::iota(row, row + kCount, 0);
    std::stable_sort(row, row + kCount, [&](int32_t left, int32_t right) {
      return values[start + left] < values[start + right];
    });
  }
  Bench bench;
  std::vector<int32_t> order(values.size());
  bench.run(call("argsort", {bench.view(values, {kRows, kCount})},
                 {bench.view(order, {kRows, kCount})}, flag("descending", 0)),
            {.threads = 3});
  EXPECT_EQ(order, expected);
}

}  // namespace
}  // namespace lathe::test
