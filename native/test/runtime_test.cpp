#include <algorithm>
#include <chrono>
#include <cmath>

#include "runtime/batch_loop.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

TEST(TaskPool, RunsEachTaskOnceAwakeOrAsleep) {
  TaskPool pool(5);
  std::vector<int> runs(37);
  for (int round = 0; round < 2000; ++round) {
    pool.run(37, [&](int64_t task, std::byte*) { ++runs[task]; });
    if (round % 500 == 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(3));
    }
  }
  EXPECT_EQ(runs, std::vector<int>(37, 2000));
}

TEST(TaskPool, RefusesScratchWhoseTotalWouldOverflow) {
  TaskPool pool(4);
  EXPECT_THROW(pool.reserve_scratch(size_t{1} << 62), Error);
}

TEST(Machine, RefusesViewsOutsideTheirBuffer) {
  Bench bench;
  std::vector<float> values(6);
  const auto copy = [&](const Operand& view) {
    return bench.refusal(call("map", {view}, {view}, chain({}, {}, {0})));
  };
  EXPECT_EQ(copy(bench.view(values, {2, 3})), "accepted");
  EXPECT_EQ(copy(bench.view(values, {2, 3}, {}, 1)),
            "map: expected a view within a buffer of 6 elements, got float32[2, 3] at offset 1");
  EXPECT_NE(copy(bench.view(values, {2}, {-1})), "accepted");
  EXPECT_NE(copy(bench.view(values, {-1})), "accepted");
  EXPECT_NE(copy(bench.view(values, {3}, {INT64_MAX})), "accepted");
  EXPECT_NE(copy(bench.view(values, {1LL << 40, 1LL << 40}, {0, 0})), "accepted");
  EXPECT_EQ(bench.refusal(call("lathe", {}, {})), "lathe: expected a known kernel, got lathe");
}

TEST(Machine, RefusesToWriteOverIndices) {
  Bench bench;
  std::vector<int32_t> values = {9, 9};
  std::vector<int32_t> places = {0, 1};
  const Operand source = bench.view(values, {1, 2, 1});
  EXPECT_EQ(bench.refusal(
                call("gather", {source, bench.view(places, {2})}, {bench.view(places, {1, 2, 1})})),
            "gather: expected indices apart from the outputs, got an overlap with int32[1, 2, 1]");
}

TEST(Machine, SumsNoRowsFromABufferWithNoAddress) {
  Bench bench;
  std::vector<float> none;
  std::vector<float> sums(130, 1);
  bench.run(call("reduce", {bench.view(none, {1, 0, 130})}, {bench.view(sums, {1, 130})},
                 {{}, {{"op", {"sum"}}}}));
  EXPECT_EQ(sums, std::vector<float>(130, 0));
}

TEST(Machine, LoopsUntilTheTestFailsOrTheLimitIsReached) {
  Bench bench;
  std::vector<float> value = {1};
  std::vector<Flag> flag(1);
  const Operand x = bench.view(value, {});
  const Operand test = bench.view(flag, {});
  Instruction loop = call("while", {test}, {}, {{{"maxIterations", {7}}}, {}});
  loop.blocks = {{call("map", {x}, {test}, chain({"less"}, {0, 1}, {2}, {100}))},
                 {call("map", {x}, {x}, chain({"add"}, {0, 0}, {1}))}};
  bench.run(loop);
  EXPECT_EQ(value[0], 128);
  value[0] = 0;
  EXPECT_EQ(bench.refusal(loop), "while: expected the loop to end within 7 iterations");
}

// The loss of a batch is the sum of its rows, and the update counts the steps.
class BatchLoopTest : public testing::Test {
 protected:
  RangeOutcome run(int64_t first, std::vector<float>& losses, bool stopped = false) {
    Bench bench;
    Operand batch = bench.view(batch_, {1, 1, 1});
    batch.shape[1] = {1, {0}};
    const Operand counter = bench.view(updates_, {});
    const Program program{
        {{call("reduce", {batch}, {bench.view(loss_, {1, 1})}, {{}, {{"op", {"sum"}}}})},
         {call("map", {counter}, {counter}, chain({"add"}, {0, 1}, {2}, {1}))}}};
    TaskPool pool(1);
    Machine machine(program, bench.buffers, routines_named(""), pool);
    const Feed feed{Bench::buffer_of(rows_), Bench::buffer_of(batch_), sizeof(float)};
    BatchLoop loop(machine, {5, 2, {feed}, shuffle_, 0, 1, Bench::buffer_of(loss_), {}});
    const std::atomic<bool> stop = stopped;
    return loop.run({first, static_cast<int64_t>(losses.size()), {}, Bench::buffer_of(losses)},
                    stop);
  }

  std::vector<float> rows_ = {1, 2, 4, 8, 16};
  std::vector<float> batch_ = {0, 0};
  std::vector<float> loss_ = {0};
  std::vector<float> updates_ = {0};
  std::optional<Shuffle> shuffle_;
};

TEST_F(BatchLoopTest, GivesTheLastBatchItsTrueSize) {
  std::vector<float> losses(4);
  EXPECT_EQ(run(0, losses).completed, 4);
  EXPECT_EQ(losses, (std::vector<float>{3, 12, 16, 3}));
}

TEST_F(BatchLoopTest, ShufflesEachEpochAndResumesAnywhere) {
  shuffle_ = Shuffle{3, 4};
  std::vector<float> whole(9);
  std::vector<float> tail(5);
  run(0, whole);
  run(4, tail);
  EXPECT_TRUE(std::equal(tail.begin(), tail.end(), whole.begin() + 4));
  EXPECT_EQ(whole[3] + whole[4] + whole[5], 31);
  EXPECT_FALSE(std::equal(whole.begin(), whole.begin() + 6, whole.begin() + 3));
}

TEST_F(BatchLoopTest, LeavesOutTheUpdateAfterALossThatIsNotFinite) {
  rows_[2] = std::nanf("");
  std::vector<float> losses(3);
  const RangeOutcome outcome = run(0, losses);
  EXPECT_TRUE(outcome.diverged);
  EXPECT_EQ(outcome.completed, 1);
  EXPECT_EQ(updates_[0], 1);
}

TEST_F(BatchLoopTest, StopsWhenAskedAndChecksItsFeeds) {
  std::vector<float> losses(3);
  EXPECT_EQ(run(0, losses, true).completed, 0);
  rows_.pop_back();
  EXPECT_THROW(run(0, losses), Error);
}

}  // namespace
}  // namespace lathe::test
