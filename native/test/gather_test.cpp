#include "test/harness.h"

namespace lathe::test {
namespace {

TEST(Gather, PicksRowsThatScatterAddPutsBack) {
  Bench bench;
  std::vector<float> table = {1, 2, 3, 4, 5, 6};
  std::vector<int32_t> indices = {2, 0, 2};
  std::vector<float> picked(6);
  const Operand whole = bench.view(table, {1, 3, 2});
  const Operand selection = bench.view(picked, {1, 3, 2});
  const Operand list = bench.view(indices, {3});
  bench.run(call("gather", {whole, list}, {selection}));
  EXPECT_EQ(picked, (std::vector<float>{5, 6, 1, 2, 5, 6}));
  bench.run(call("scatterAdd", {selection, list}, {whole}));
  EXPECT_EQ(table, (std::vector<float>{1, 2, 0, 0, 10, 12}));

  indices[1] = -1;
  EXPECT_EQ(bench.refusal(call("gather", {whole, list}, {selection})),
            "gather: expected an index from 0 to 2, got -1");
  EXPECT_EQ(bench.refusal(call("scatterAdd", {selection, list}, {whole})),
            "scatterAdd: expected an index from 0 to 2, got -1");
}

TEST(Scatter, ReplacesRowsAndTheLastUpdateWins) {
  Bench bench;
  std::vector<int64_t> table = {1, 2, 3, 4, 5, 6};
  std::vector<int32_t> indices = {2, 0, 2};
  std::vector<int64_t> updates = {10, 11, 12, 13, 14, 15};
  std::vector<int64_t> result(6);
  const Instruction scatter =
      call("scatter",
           {bench.view(table, {1, 3, 2}), bench.view(indices, {3}), bench.view(updates, {1, 3, 2})},
           {bench.view(result, {1, 3, 2})});
  bench.run(scatter);
  EXPECT_EQ(result, (std::vector<int64_t>{12, 13, 3, 4, 14, 15}));

  indices[1] = 3;
  EXPECT_EQ(bench.refusal(scatter), "scatter: expected an index from 0 to 2, got 3");
}

}  // namespace
}  // namespace lathe::test
