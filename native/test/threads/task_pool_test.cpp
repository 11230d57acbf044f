#include "runtime/task_pool.h"

#include <gtest/gtest.h>

#include <chrono>
#include <numeric>

#include "runtime/cpu.h"

namespace lathe {

// Stands in for runtime/cpu.cpp, so that several workers meet even on a machine with two cores.
int usable_processors() {
  return 4;
}

namespace {

TEST(TaskPoolThreads, ARunSeesWhatTheLastOneWroteAwakeOrAsleep) {
  constexpr int64_t kTasks = 13;
  constexpr int kRounds = 600;
  TaskPool pool(4);
  std::vector<int> before(kTasks);
  std::vector<int> after(kTasks);
  for (int round = 0; round < kRounds; ++round) {
    pool.run(kTasks, [&](int64_t task, std::byte*) {
      after[task] = before[kTasks - 1 - task] + 1;
      // Or the caller would finish every task before a worker had started.
      std::this_thread::yield();
    });
    before.swap(after);
    if (round % 50 == 0) {
      std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
  }
  EXPECT_EQ(before, std::vector<int>(kTasks, kRounds));
}

TEST(TaskPoolThreads, EachThreadHasItsOwnScratchAsThatGrows) {
  TaskPool pool(4);
  for (int64_t count = 1; count < 100; count += 7) {
    pool.reserve_scratch(count * sizeof(int64_t));
    std::vector<int64_t> sums(8);
    pool.run(8, [&](int64_t task, std::byte* scratch) {
      auto* const values = reinterpret_cast<int64_t*>(scratch);
      std::fill_n(values, count, task);
      std::this_thread::sleep_for(std::chrono::microseconds(100));
      sums[task] = std::accumulate(values, values + count, int64_t{0});
    });
    EXPECT_EQ(std::accumulate(sums.begin(), sums.end(), int64_t{0}), 28 * count);
  }
}

// As when Node's worker threads take turns at a training.
TEST(TaskPoolThreads, PassesFromThreadToThreadAndClosesAtOnce) {
  for (int round = 0; round < 20; ++round) {
    std::vector<int> runs(6);
    TaskPool pool(3);
    const auto count_runs = [&] { pool.run(6, [&](int64_t task, std::byte*) { ++runs[task]; }); };
    std::thread(count_runs).join();
    count_runs();
    EXPECT_EQ(runs, std::vector<int>(6, 2));
  }
}

}  // namespace
}  // namespace lathe
