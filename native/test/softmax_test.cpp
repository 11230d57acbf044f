#include <cmath>

#include "test/harness.h"

namespace lathe::test {
namespace {

TEST(SoftmaxCrossEntropy, IsRightAndTheSameEverywhere) {
  for (const Dims& shape : std::vector<Dims>{{9001, 2}, {37, 17}, {9, 2100}}) {
    const int64_t rows = shape[0];
    const int64_t classes = shape[1];
    std::vector<float> logits = noise<float>(rows * classes);
    std::vector<int32_t> labels(rows, 1);
    std::vector<float> loss(rows);
    std::vector<float> slope(rows * classes);
    Bench bench;
    const Instruction instruction =
        call("softmaxCrossEntropy", {bench.view(logits, shape), bench.view(labels, {rows})},
             {bench.view(loss, {rows}), bench.view(slope, shape)});
    bench.run(instruction);
    for (int64_t row = 0; row < rows; ++row) {
      double sum = 0;
      for (int64_t at = 0; at < classes; ++at) {
        sum += std::exp(double{logits[row * classes + at]});
      }
      ASSERT_NEAR(loss[row], std::log(sum) - logits[row * classes + 1], 1e-5);
      ASSERT_NEAR(slope[row * classes + 1], std::exp(logits[row * classes + 1]) / sum - 1, 1e-6);
    }
    const std::vector<float> first_slope = slope;
    for (const Engine& engine : all_engines()) {
      bench.run(instruction, engine);
      EXPECT_TRUE(same_bits(slope, first_slope)) << engine.name();
    }
  }
}

TEST(SoftmaxCrossEntropy, RefusesALabelOutOfRange) {
  Bench bench;
  std::vector<float> logits(3);
  std::vector<int32_t> labels = {3};
  std::vector<float> loss(1);
  std::vector<float> slope(3);
  EXPECT_EQ(bench.refusal(call("softmaxCrossEntropy",
                               {bench.view(logits, {1, 3}), bench.view(labels, {1})},
                               {bench.view(loss, {1}), bench.view(slope, {1, 3})})),
            "softmaxCrossEntropy: expected an index from 0 to 2, got 3");
}

TEST(Softmax, SurvivesHugeLogits) {
  Bench bench;
  std::vector<float> logits = {1e30F, -1e30F, 1000, 1000};
  std::vector<float> result(4);
  bench.run(call("softmax", {bench.view(logits, {2, 2})}, {bench.view(result, {2, 2})},
                 {{{"log", {0}}}, {}}));
  EXPECT_EQ(result, (std::vector<float>{1, 0, 0.5F, 0.5F}));
}

}  // namespace
}  // namespace lathe::test
