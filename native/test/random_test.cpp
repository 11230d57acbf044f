#include <algorithm>
#include <cmath>

#include "kernels/simd/threefry.h"
#include "runtime/random_key.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

std::vector<float> draw(const std::string& distribution, int64_t count, double step = 0,
                        const Engine& engine = {}) {
  Bench bench;
  std::vector<double> key = {42, step};
  std::vector<float> values(count);
  bench.run(call("random", {bench.view(key, {2})}, {bench.view(values, {count})},
                 {{{"purpose", {7}}}, {{"distribution", {distribution}}}}),
            engine);
  return values;
}

// The largest gap between the sample's distribution function and the true one.
double kolmogorov_distance(std::vector<float> values, double (*distribution)(double)) {
  std::sort(values.begin(), values.end());
  double largest = 0;
  for (size_t at = 0; at < values.size(); ++at) {
    const double share = static_cast<double>(at) / static_cast<double>(values.size());
    largest = std::max(largest, std::fabs(distribution(values[at]) - share));
  }
  return largest;
}

TEST(Random, MatchesThreefrysPublishedAnswer) {
  uint32_t low = 0x243F6A88;
  uint32_t high = 0x85A308D3;
  threefry(0x13198A2E, 0x03707344, low, high);
  EXPECT_EQ(low, 0xC4923A9C);
  EXPECT_EQ(high, 0x483DF7A0);
}

TEST(Random, FollowsItsDistributions) {
  // The 1% critical value for 100,000 draws.
  constexpr double kLimit = 0.00515;
  EXPECT_LT(kolmogorov_distance(draw("uniform", 100000), [](double x) { return x; }), kLimit);
  const auto normal = [](double x) { return std::erfc(-x / std::sqrt(2.0)) / 2; };
  EXPECT_LT(kolmogorov_distance(draw("normal", 100000), normal), kLimit);
}

TEST(Random, DependsOnTheKeyAndPositionAlone) {
  for (const char* distribution : {"uniform", "normal"}) {
    std::vector<float> many = draw(distribution, 30001);
    for (const Engine& engine : all_engines()) {
      EXPECT_TRUE(same_bits(draw(distribution, 30001, 0, engine), many)) << engine.name();
    }
    many.resize(45);
    EXPECT_EQ(draw(distribution, 45), many);
    EXPECT_NE(draw(distribution, 45, 1), many);
  }
}

TEST(Random, ShufflesWithoutFavour) {
  std::map<std::vector<int32_t>, int> seen;
  for (int step = 0; step < 6000; ++step) {
    std::vector<int32_t> order(3);
    shuffle_indices(derive_key(1, 2, step), order);
    ++seen[order];
  }
  EXPECT_EQ(seen.size(), 6U);
  for (const auto& order : seen) {
    EXPECT_NEAR(order.second, 1000, 120);
  }
}

}  // namespace
}  // namespace lathe::test
