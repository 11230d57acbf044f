#include <algorithm>
#include <numeric>
#include <set>

#include "runtime/batch_loop.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

using Rows = std::vector<int32_t>;

Rows scattered_lengths(int32_t count, int32_t least, int32_t spread) {
  Rows lengths(count);
  for (int32_t row = 0; row < count; ++row) {
    lengths[row] = least + row * 37 % spread;
  }
  return lengths;
}

std::vector<Rows> batches_of(BatchOrder& order, int64_t epoch) {
  std::vector<Rows> batches;
  for (int64_t step = 0; step < order.steps_per_epoch(); ++step) {
    const auto rows = order.at(epoch * order.steps_per_epoch() + step).rows;
    batches.emplace_back(rows.begin(), rows.end());
  }
  return batches;
}

TEST(BatchOrder, GroupsByLengthAndVisitsEachRowOnce) {
  const Rows lengths = scattered_lengths(1003, 1, 200);
  BatchOrder order({1003, 16, Shuffle{1, 2}, lengths, 0});
  const auto batches = batches_of(order, 2);
  Rows seen;
  int64_t padded = 0;
  for (const Rows& batch : batches) {
    seen.insert(seen.end(), batch.begin(), batch.end());
    const int32_t longest = std::ranges::max(batch, {}, [&](int32_t row) { return lengths[row]; });
    padded += std::ssize(batch) * lengths[longest];
  }
  // Random batches would be padded to about 1.9 times the steps.
  EXPECT_LT(padded, std::accumulate(lengths.begin(), lengths.end(), 0) * 3 / 2);
  EXPECT_EQ(seen.size(), 1003);
  EXPECT_EQ(std::set(seen.begin(), seen.end()).size(), 1003);
  EXPECT_EQ(batches.back().size(), 1003 % 16);
  EXPECT_NE(batches_of(order, 3), batches);
  EXPECT_EQ(batches_of(order, 2), batches);
}

TEST(BatchOrder, MixesClassesThatDifferSomewhatInLength) {
  // Even rows have 10 steps, and odd ones 11. Sorting alone would part them.
  BatchOrder order({1024, 32, Shuffle{1, 2}, scattered_lengths(1024, 10, 2), 0});
  const auto mixed = std::ranges::count_if(batches_of(order, 0), [](const Rows& batch) {
    return std::ranges::count_if(batch, [](int32_t row) { return row % 2 == 0; }) % 32 != 0;
  });
  EXPECT_GE(mixed, 24);
}

TEST(BatchOrder, CutsEveryEpochIntoTheSameNumberOfPieces) {
  const Rows lengths = scattered_lengths(50, 1, 40);
  BatchOrder order({50, 8, Shuffle{1, 2}, lengths, 6});
  const int64_t steps = order.steps_per_epoch();
  for (int64_t epoch = 0; epoch < 5; ++epoch) {
    Rows done(50);
    for (int64_t step = epoch * steps; step < (epoch + 1) * steps; ++step) {
      const Batch batch = order.at(step);
      for (const int32_t row : batch.rows) {
        EXPECT_EQ(batch.start, done[row]);
        done[row] += static_cast<int32_t>(order.length_in(batch, row));
      }
    }
    EXPECT_EQ(done, lengths);
  }
}

// The loss of a batch is the sum of all its values, padding included.
class SeriesLoopTest : public testing::Test {
 protected:
  std::vector<float> run(int64_t first, int64_t count, int64_t piece = 0) {
    Bench bench;
    Operand batch = bench.view(batch_, {1, 1, 1});
    batch.shape[1] = {1, {0, 1}};
    const Program program{
        {{call("reduce", {batch}, {bench.view(loss_, {1, 1})}, {{}, {{"op", {"sum"}}}})}}};
    TaskPool pool(1);
    Machine machine(program, bench.buffers, routines_named(""), pool);
    const SeriesSetup series{
        Bench::buffer_of(offsets_),
        {{Bench::buffer_of(steps_), Bench::buffer_of(batch_), sizeof(float)}},
        Bench::buffer_of(lengths_),
        piece,
        {{Bench::buffer_of(carry_), Bench::buffer_of(carried_), sizeof(float)}}};
    BatchLoop loop(machine, {3, 2, {}, {}, 0, {}, Bench::buffer_of(loss_), series});
    std::vector<float> losses(count);
    loop.run({first, count, {}, Bench::buffer_of(losses)}, false);
    return losses;
  }

  Rows offsets_ = {0, 1, 4, 6};
  std::vector<float> steps_ = {1, 2, 4, 8, 16, 32};
  std::vector<float> batch_ = std::vector<float>(6, 99);
  Rows lengths_ = {0, 0};
  std::vector<float> carry_ = {5, 6};
  std::vector<float> carried_ = {7, 7};
  std::vector<float> loss_ = {0};
};

TEST_F(SeriesLoopTest, PadsWithZerosToTheBatchsLongestSeries) {
  EXPECT_EQ(run(0, 3), (std::vector<float>{15, 48, 15}));
  EXPECT_EQ(batch_, (std::vector<float>{1, 0, 0, 2, 4, 8}));
  EXPECT_EQ(lengths_, (Rows{1, 3}));
}

TEST_F(SeriesLoopTest, CarriesStateFromPieceToPieceOnly) {
  EXPECT_EQ(run(0, 2, 2), (std::vector<float>{7, 8}));
  EXPECT_EQ(carried_, (std::vector<float>{5, 0}));
  EXPECT_EQ(run(2, 1, 2), (std::vector<float>{48}));
  EXPECT_EQ(carried_, (std::vector<float>{0, 0}));
}

TEST_F(SeriesLoopTest, RefusesOffsetsThatLeaveTheirBuffers) {
  for (const Rows& offsets :
       {Rows{0, 4, 1, 6}, {-1, 1, 4, 6}, {0, 1, 4, 7}, {0, 1, 5, 6}, {0, 1}}) {
    offsets_ = offsets;
    EXPECT_THROW(run(0, 1), Error);
  }
}

}  // namespace
}  // namespace lathe::test
