#include "algorithms/background_job.h"

#include <gtest/gtest.h>

#include <array>
#include <numeric>
#include <stdexcept>
#include <thread>

#include "algorithms/background_tally.h"

namespace lathe {
namespace {

TEST(BackgroundJobThreads, SeveralOwnersShareTheQueue) {
  constexpr int kRounds = 200;
  std::array<int, 3> counts{};
  std::vector<std::thread> owners;
  owners.reserve(counts.size());
  for (int& count : counts) {
    owners.emplace_back([&count] {
      BackgroundJob job;
      for (int round = 0; round < kRounds; ++round) {
        job.start([&count] { ++count; });
      }
    });
  }
  for (std::thread& owner : owners) {
    owner.join();
  }
  EXPECT_EQ(counts, (std::array{kRounds, kRounds, kRounds}));
}

TEST(BackgroundJobThreads, GivesAnErrorToItsOwner) {
  BackgroundJob job;
  job.start([] { throw std::runtime_error("failed"); });
  EXPECT_THROW(job.wait(), std::runtime_error);
}

TEST(BackgroundJobThreads, TalliesMergeWhileTheirOwnerGoesOn) {
  std::vector<double> values(5000);
  std::iota(values.begin(), values.end(), 0);
  std::array<BackgroundTally, 3> tallies;
  for (int round = 0; round < 4; ++round) {
    for (BackgroundTally& tally : tallies) {
      tally.add(values, 1, values.size(), 1);
    }
  }
  for (BackgroundTally& tally : tallies) {
    ASSERT_EQ(tally.result().tally.size(), values.size());
    EXPECT_EQ(tally.result().tally.back().count, 4);
  }
}

}  // namespace
}  // namespace lathe
