#pragma once

#include <atomic>
#include <future>
#include <memory>
#include <utility>

#include "algorithms/tally.h"

namespace lathe {

// A tally that merges on another thread while its owner gathers the next values. Merges happen one
// after another, so threads change no result.
class BackgroundTally {
 public:
  struct Result {
    Tally tally;
    bool is_exact = true;
  };

  // Compresses into groups of at most `largest_group` if more than `most_exact` values differ.
  void add(std::vector<double> values, double times, size_t most_exact, double largest_group) {
    wait();
    const bool is_shared = values.size() >= kFewestShared && running_ < kMostRunning;
    auto merge = [=, this, values = std::move(values)] {
      result_.tally = add_to_tally(result_.tally, values, times);
      if (result_.tally.size() > most_exact) {
        compress_tally(result_.tally, largest_group);
        result_.is_exact = false;
      }
    };
    if (!is_shared) {
      merge();
      return;
    }
    ++running_;
    // If no thread can be started, the merge runs when it is waited for.
    merging_ = std::async(std::launch::async | std::launch::deferred, [merge = std::move(merge)] {
      const auto count_off = [](std::atomic<int>* count) { --*count; };
      const std::unique_ptr<std::atomic<int>, decltype(count_off)> guard(&running_, count_off);
      merge();
    });
  }

  const Result& result() {
    wait();
    return result_;
  }

 private:
  static constexpr size_t kFewestShared = 4096;
  // The columns of a wide table all come due at once.
  static constexpr int kMostRunning = 32;
  static inline std::atomic<int> running_ = 0;

  void wait() {
    if (merging_.valid()) {
      merging_.get();
    }
  }

  Result result_;
  // Last, so that its destructor waits while the result still exists.
  std::future<void> merging_;
};

}  // namespace lathe
