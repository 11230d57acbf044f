#include <algorithm>
#include <limits>

#include "test/harness.h"

namespace lathe::test {
namespace {

constexpr int64_t kSize = 24;

struct Decomposition {
  std::vector<double> values = std::vector<double>(kSize);
  std::vector<double> vectors = std::vector<double>(kSize * kSize);
};

Instruction eigh(Bench& bench, std::vector<double>& matrix, Decomposition& result) {
  return call(
      "eigh", {bench.view(matrix, {1, kSize, kSize})},
      {bench.view(result.values, {1, kSize}), bench.view(result.vectors, {1, kSize, kSize})});
}

void expect_decomposes(std::vector<double> matrix, double scale) {
  for (double& value : matrix) {
    value *= scale;
  }
  Bench bench;
  Decomposition result;
  bench.run(eigh(bench, matrix, result));
  const auto& [values, vectors] = result;
  EXPECT_TRUE(std::is_sorted(values.begin(), values.end()));
  for (int64_t row = 0; row < kSize; ++row) {
    for (int64_t column = 0; column < kSize; ++column) {
      double rebuilt = 0;
      double overlap = 0;
      for (int64_t at = 0; at < kSize; ++at) {
        rebuilt += values[at] * vectors[at * kSize + row] * vectors[at * kSize + column];
        overlap += vectors[row * kSize + at] * vectors[column * kSize + at];
      }
      const double mean = (matrix[row * kSize + column] + matrix[column * kSize + row]) / 2;
      ASSERT_NEAR(rebuilt / scale, mean / scale, 1e-12);
      ASSERT_NEAR(overlap, row == column ? 1 : 0, 1e-13);
    }
  }
}

TEST(Eigh, RebuildsMatricesOfAnyScaleAndRank) {
  for (const double scale : {1.0, 1e200, 1e-200}) {
    expect_decomposes(noise<double>(kSize * kSize), scale);
    expect_decomposes(std::vector<double>(kSize * kSize, 1), scale);
    expect_decomposes(std::vector<double>(kSize * kSize, 0), scale);
  }
}

TEST(Eigh, RefusesValuesThatAreNotFinite) {
  std::vector<double> matrix(kSize * kSize);
  matrix[kSize + 2] = std::numeric_limits<double>::infinity();
  Bench bench;
  Decomposition result;
  EXPECT_EQ(bench.refusal(eigh(bench, matrix, result)),
            "eigh: expected finite values, got inf at [1, 2]");
}

}  // namespace
}  // namespace lathe::test
