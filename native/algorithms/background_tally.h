#pragma once

#include <utility>

#include "algorithms/background_job.h"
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
    merging_.wait();
    const bool is_shared = values.size() >= kFewestShared;
    auto merge = [=, this, values = std::move(values)]() mutable {
      // The job outlives its run, and the values need not.
      result_.tally = add_to_tally(result_.tally, std::vector(std::move(values)), times);
      if (result_.tally.size() > most_exact) {
        compress_tally(result_.tally, largest_group);
        result_.is_exact = false;
      }
    };
    if (!is_shared) {
      merge();
      return;
    }
    merging_.start(std::move(merge));
  }

  const Result& result() {
    merging_.wait();
    return result_;
  }

 private:
  static constexpr size_t kFewestShared = 4096;

  Result result_;
  // Last, so that its destructor waits while the result still exists.
  BackgroundJob merging_;
};

}  // namespace lathe
