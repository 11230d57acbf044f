#include <algorithm>
#include <cmath>

#include "test/harness.h"

namespace lathe::test {
namespace {

struct Case {
  int64_t rows;
  int64_t depth;
  int64_t columns;
};

// Every strided form must equal one plain chain of fused multiply-adds, bit for bit.
template <typename T>
void expect_plain_product(const Case& sizes, const Dims& left_strides, const Dims& right_strides) {
  const int64_t rows = sizes.rows;
  const int64_t depth = sizes.depth;
  const int64_t columns = sizes.columns;
  const auto room = [](const Dims& shape, const Dims& strides) {
    return shape[0] * shape[1] == 0 ? 0 : reach_of(shape, strides).highest + 1;
  };
  std::vector<T> left = noise<T>(room({rows, depth}, left_strides), 1);
  std::vector<T> right = noise<T>(room({depth, columns}, right_strides), 2);
  std::vector<T> expected(rows * columns);
  for (int64_t at = 0; at < rows * columns; ++at) {
    for (int64_t k = 0; k < depth; ++k) {
      expected[at] =
          std::fma(left[at / columns * left_strides[0] + k * left_strides[1]],
                   right[k * right_strides[0] + at % columns * right_strides[1]], expected[at]);
    }
  }
  for (const Engine& engine : all_engines()) {
    Bench bench;
    std::vector<T> product(rows * columns, 99);
    bench.run(call("matmul",
                   {bench.view(left, {rows, depth}, left_strides),
                    bench.view(right, {depth, columns}, right_strides)},
                   {bench.view(product, {rows, columns})}),
              engine);
    EXPECT_TRUE(same_bits(product, expected))
        << describe({rows, depth, columns}) << " with strides " << describe(left_strides)
        << describe(right_strides) << ", " << engine.name();
  }
}

template <typename T>
void expect_every_layout(const Case& sizes) {
  expect_plain_product<T>(sizes, {sizes.depth, 1}, {sizes.columns, 1});
  expect_plain_product<T>(sizes, {1, sizes.rows}, {sizes.columns, 1});
  expect_plain_product<T>(sizes, {sizes.depth, 1}, {1, sizes.depth});
  expect_plain_product<T>(sizes, {2 * sizes.depth, 2}, {3 * sizes.columns, 3});
}

TEST(Matmul, HandlesEveryEdgeTile) {
  for (int64_t rows = 1; rows <= 9; ++rows) {
    for (const int64_t columns : {1, 2, 3, 7, 8, 13, 16, 17, 33, 48, 49}) {
      expect_every_layout<float>({rows, 5, columns});
    }
  }
}

TEST(Matmul, KeepsItsOrderAcrossSlicesAndTasks) {
  for (const Case& sizes : {Case{19, 530, 37}, Case{270, 21, 50}, Case{23, 40, 401}}) {
    expect_every_layout<float>(sizes);
    expect_every_layout<double>(sizes);
  }
}

TEST(Matmul, HandlesEmptyAxes) {
  for (const Case& sizes : {Case{0, 3, 4}, Case{3, 0, 4}, Case{3, 4, 0}}) {
    expect_every_layout<float>(sizes);
  }
}

TEST(Matmul, BroadcastsOverAStack) {
  Bench bench;
  std::vector<float> left = {1, 2, 3, 4};
  std::vector<float> right = {10, 100};
  std::vector<float> product(2);
  bench.run(call("matmul", {bench.view(left, {2, 1, 2}), bench.view(right, {2, 2, 1}, {0, 1, 1})},
                 {bench.view(product, {2, 1, 1})}));
  EXPECT_EQ(product, (std::vector<float>{210, 430}));
}

TEST(Matmul, RunsItsEpilogueOnEveryBlock) {
  constexpr int64_t kRows = 29;
  constexpr int64_t kDepth = 31;
  constexpr int64_t kColumns = 403;
  std::vector<float> left = noise<float>(kRows * kDepth, 1);
  std::vector<float> right = noise<float>(kDepth * kColumns, 2);
  std::vector<float> bias = noise<float>(kColumns, 3);
  std::vector<float> product(kRows * kColumns);
  Bench bench;
  const Operand out = bench.view(product, {kRows, kColumns});
  const Instruction plain = call(
      "matmul", {bench.view(left, {kRows, kDepth}), bench.view(right, {kDepth, kColumns})}, {out});
  bench.run(plain);
  std::vector<float> expected = product;
  for (size_t at = 0; at < expected.size(); ++at) {
    expected[at] = std::max(expected[at] + bias[at % kColumns], 0.0F);
  }

  Instruction fused = plain;
  fused.inputs.insert(fused.inputs.end(), {out, bench.view(bias, {kRows, kColumns}, {0, 1})});
  fused.outputs.push_back(out);
  fused.attributes = chain({"add", "maximum"}, {0, 1, 3, 2}, {4}, {0});
  for (const Engine& engine : all_engines()) {
    bench.run(fused, engine);
    EXPECT_TRUE(same_bits(product, expected)) << engine.name();
  }
}

TEST(Matmul, NamesBothShapesWhenTheyClash) {
  Bench bench;
  std::vector<float> values(12);
  const Operand matrix = bench.view(values, {3, 4});
  EXPECT_EQ(bench.refusal(call("matmul", {matrix, matrix}, {matrix})),
            "matmul: expected [..., rows, depth] and [..., depth, columns] of one type, "
            "got float32[3, 4] and float32[3, 4]");
}

}  // namespace
}  // namespace lathe::test
