#include <cmath>
#include <limits>

#include "test/harness.h"

namespace lathe::test {
namespace {

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNaN = std::numeric_limits<float>::quiet_NaN();

std::vector<float> mapped(const std::string& op, std::vector<float> values,
                          const Engine& engine = {}) {
  Bench bench;
  const Operand all = bench.view(values, {static_cast<int64_t>(values.size())});
  bench.run(call("map", {all}, {all}, chain({op}, {0}, {1})), engine);
  return values;
}

struct Function {
  const char* name;
  double (*exact)(double);
  float lowest;
  float highest;
};

TEST(Map, FunctionsAreWithinFourUnitsAndTheSameEverywhere) {
  const Function functions[] = {
      {"exp", [](double x) { return std::exp(x); }, -87, 88.7F},
      {"expm1", [](double x) { return std::expm1(x); }, -100, 88},
      {"log", [](double x) { return std::log(x); }, 1e-30F, 4},
      {"log", [](double x) { return std::log(x); }, 1, 1e38F},
      {"log1p", [](double x) { return std::log1p(x); }, -0.999F, 50},
      {"tanh", [](double x) { return std::tanh(x); }, -12, 12},
      {"sigmoid", [](double x) { return 1 / (1 + std::exp(-x)); }, -80, 30},
      {"erf", [](double x) { return std::erf(x); }, -5, 5},
  };
  for (const Function& function : functions) {
    std::vector<float> inputs = noise<float>(20001);
    for (float& x : inputs) {
      // Cubing crowds the points towards zero, where relative error is hardest to keep.
      x = x < 0 && function.lowest < 0
              ? -x * x * x * function.lowest
              : std::max(std::fabs(x * x * x) * function.highest, function.lowest);
    }
    const std::vector<float> results = mapped(function.name, inputs);
    double worst = 0;
    for (size_t at = 0; at < inputs.size(); ++at) {
      const double exact = function.exact(inputs[at]);
      const float rounded = std::fabs(static_cast<float>(exact));
      const double unit = std::nextafter(rounded, kInfinity) - rounded;
      worst = std::max(worst, std::fabs(results[at] - exact) / unit);
    }
    EXPECT_LE(worst, 4) << function.name;
    for (const Engine& engine : all_engines()) {
      EXPECT_TRUE(same_bits(mapped(function.name, inputs, engine), results))
          << function.name << ", " << engine.name();
    }
  }
}

TEST(Map, FunctionsMeetTheirLimits) {
  using Values = std::vector<float>;
  EXPECT_EQ(mapped("exp", {-kInfinity, 0, 89, kInfinity}), (Values{0, 1, kInfinity, kInfinity}));
  EXPECT_EQ(mapped("log", {0, 1, kInfinity}), (Values{-kInfinity, 0, kInfinity}));
  EXPECT_EQ(mapped("log1p", {-1, 0, kInfinity}), (Values{-kInfinity, 0, kInfinity}));
  EXPECT_EQ(mapped("expm1", {-kInfinity, 0, kInfinity}), (Values{-1, 0, kInfinity}));
  EXPECT_EQ(mapped("sigmoid", {-kInfinity, 0, kInfinity}), (Values{0, 0.5F, 1}));
  EXPECT_TRUE(std::isnan(mapped("log", {-1})[0]));
  for (const char* op : {"tanh", "erf"}) {
    EXPECT_EQ(mapped(op, {-kInfinity, 0, kInfinity}), (Values{-1, 0, 1})) << op;
  }
  for (const char* op : {"exp", "expm1", "log", "log1p", "tanh", "sigmoid", "erf", "sign"}) {
    EXPECT_TRUE(std::isnan(mapped(op, {kNaN})[0])) << op;
  }
}

TEST(Map, MaximumAndMinimumPassNaNOn) {
  for (const Engine& engine : all_engines()) {
    for (const char* op : {"maximum", "minimum"}) {
      Bench bench;
      std::vector<float> left = {kNaN, 1};
      std::vector<float> right = {1, kNaN};
      const Operand out = bench.view(left, {2});
      bench.run(call("map", {out, bench.view(right, {2})}, {out}, chain({op}, {0, 1}, {2})),
                engine);
      EXPECT_TRUE(std::isnan(left[0]) && std::isnan(left[1])) << op << ", " << engine.name();
    }
  }
}

TEST(Map, ReadsTransposedReversedAndBroadcastViews) {
  for (const int64_t columns : {3, 64, 70, 300}) {
    constexpr int64_t kRows = 201;
    std::vector<float> matrix = noise<float>(kRows * columns, 1);
    std::vector<float> row = noise<float>(columns, 2);
    std::vector<float> column = noise<float>(kRows, 3);
    std::vector<float> expected(kRows * columns);
    for (int64_t at = 0; at < kRows * columns; ++at) {
      const int64_t i = at / columns;
      const int64_t j = at % columns;
      expected[at] = std::fma(matrix[j * kRows + i], row[columns - 1 - j], column[i]);
    }
    for (const Engine& engine : all_engines()) {
      Bench bench;
      std::vector<float> result(expected.size());
      const Dims shape = {kRows, columns};
      bench.run(
          call("map",
               {bench.view(matrix, shape, {1, kRows}), bench.view(row, shape, {0, -1}, columns - 1),
                bench.view(column, shape, {1, 0})},
               {bench.view(result, shape)}, chain({"multiplyAdd"}, {0, 1, 2}, {3})),
          engine);
      EXPECT_TRUE(same_bits(result, expected)) << columns << " columns, " << engine.name();
    }
  }
}

TEST(Map, ReadsOldValuesWhileUpdatingInPlace) {
  Bench bench;
  std::vector<float> first(320, 2);
  std::vector<float> second(320, 5);
  const std::vector<Operand> both = {bench.view(first, {320}), bench.view(second, {320})};
  bench.run(call("map", both, both, chain({"add", "multiply"}, {0, 1, 0, 1}, {2, 3})));
  EXPECT_EQ(first, std::vector<float>(320, 7));
  EXPECT_EQ(second, std::vector<float>(320, 10));
  bench.run(call("map", both, both, chain({}, {}, {1, 0})));
  EXPECT_EQ(first, std::vector<float>(320, 10));
  EXPECT_EQ(second, std::vector<float>(320, 7));
}

TEST(Map, ConvertsEveryFloatToAnInteger) {
  Bench bench;
  std::vector<float> floats = {-1.9F, kNaN, 1e30F, -kInfinity};
  std::vector<int32_t> integers(4);
  bench.run(
      call("map", {bench.view(floats, {4})}, {bench.view(integers, {4})}, chain({}, {}, {0})));
  EXPECT_EQ(integers, (std::vector<int32_t>{-1, 0, INT32_MAX, INT32_MIN}));
}

TEST(Map, DividesIntegersWithoutTrapping) {
  Bench bench;
  std::vector<int64_t> left = {7, -7, 7, INT64_MIN};
  std::vector<int64_t> right = {2, 2, 0, -1};
  const std::vector<Operand> both = {bench.view(left, {4}), bench.view(right, {4})};
  bench.run(call("map", both, both,
                 chain({"floorDivide", "remainder"}, {0, 1, 0, 1}, {2, 3}, {}, "int64")));
  EXPECT_EQ(left, (std::vector<int64_t>{3, -4, 0, INT64_MIN}));
  EXPECT_EQ(right, (std::vector<int64_t>{1, 1, 0, 0}));
}

TEST(Map, RefusesAChainThatDoesNotAddUp) {
  Bench bench;
  std::vector<float> values(4);
  const Operand all = bench.view(values, {4});
  EXPECT_EQ(bench.refusal(call("map", {all}, {all}, chain({"exp"}, {1}, {1}))),
            "map: expected one of 1 values, got 1");
  EXPECT_EQ(bench.refusal(call("map", {all}, {all}, chain({"add"}, {0}, {1}))),
            "map: expected 2 operands for add, got fewer");
  EXPECT_EQ(bench.refusal(call("map", {bench.view(values, {3})}, {all}, chain({}, {}, {0}))),
            "map: expected operands of shape [4], got float32[3]");
}

}  // namespace
}  // namespace lathe::test
