#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/machine.h"

namespace lathe {

// Copies rows of `source` to the start of `destination`, which the Program reads.
struct Feed {
  Buffer source;
  Buffer destination;
  int64_t row_bytes = 0;
  // The source is a mapped file, whose rows are asked for before they are needed.
  bool is_mapped = false;
};

struct Shuffle {
  uint64_t seed = 0;
  uint32_t purpose = 0;
};

struct BatchLoopSetup {
  int64_t rows = 0;
  int64_t batch_size = 1;
  // Each holds `rows` rows.
  std::vector<Feed> examples;
  std::optional<Shuffle> shuffle;
  // Writes the loss of a batch. The batch's size is the Program's only symbol.
  size_t loss_entry = 0;
  // Runs after it, unless the loss is not finite.
  std::optional<size_t> update_entry;
  // float32 values of which the first is the loss. Each step's are recorded.
  Buffer figures;
};

// Steps count from the start of the first epoch, so a range may begin and end anywhere.
struct StepRange {
  int64_t first = 0;
  int64_t count = 0;
  // Each holds one row per step: learning rates, random keys and the like.
  std::vector<Feed> schedule;
  // Receives one copy of the figures per step.
  Buffer record;
};

struct RangeOutcome {
  int64_t completed = 0;
  // The loss of the step after the completed ones was not finite, and its update was left out.
  bool diverged = false;
};

// Shuffles, gathers and runs batches across epochs, with no allocation per step.
class BatchLoop {
 public:
  BatchLoop(Machine& machine, BatchLoopSetup setup);

  // `stop` is read between steps.
  RangeOutcome run(const StepRange& range, const std::atomic<bool>& stop);

 private:
  struct Plans {
    const Plan* loss = nullptr;
    const Plan* update = nullptr;
  };

  Plans plan_for(int64_t batch_rows);
  void check(const StepRange& range) const;
  void order_rows(int64_t epoch);
  void prefetch(int64_t first, int64_t count) const;
  void gather(int64_t first, int64_t count) const;

  Machine& machine_;
  BatchLoopSetup setup_;
  int64_t steps_per_epoch_ = 0;
  Plans full_batch_;
  Plans last_batch_;
  std::vector<int32_t> order_;
  int64_t ordered_epoch_ = -1;
};

}  // namespace lathe
