#pragma once

#include <atomic>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "runtime/batch_order.h"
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

// Rows that are series of unequal length. The Program sees them as [batch, time, …], padded with 0.
struct SeriesSetup {
  // int32 [rows + 1]: the time step at which each series starts, and the end of the last.
  Buffer offsets;
  // Each holds all time steps one after another. `row_bytes` is the size of one.
  std::vector<Feed> steps;
  // Receives the batch's lengths as int32.
  std::optional<Buffer> lengths;
  // The time steps of a piece, or 0 for whole series.
  int64_t piece = 0;
  // What a piece leaves for the next, one row per series. The first piece gets zeros.
  std::vector<Feed> carries;
};

struct BatchLoopSetup {
  int64_t rows = 0;
  int64_t batch_size = 1;
  // Each holds `rows` rows.
  std::vector<Feed> examples;
  std::optional<Shuffle> shuffle;
  // Writes the loss of a batch. The batch's size is the Program's first symbol.
  size_t loss_entry = 0;
  // Runs after it, unless the loss is not finite.
  std::optional<size_t> update_entry;
  // float32 values of which the first is the loss. Each step's are recorded.
  Buffer figures;
  std::optional<SeriesSetup> series;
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

  [[nodiscard]] BatchOrder& order() { return order_; }

  // The batch's padded length, which is the Program's second symbol. 0 if the rows are not series.
  [[nodiscard]] int64_t time_of(const Batch& batch) const;

 private:
  struct Plans {
    const Plan* loss = nullptr;
    const Plan* update = nullptr;
  };

  void check_series(const SeriesSetup& series);
  void plan_all();
  void plan_for(int64_t batch_rows, int64_t time);
  void check(const StepRange& range) const;
  void prefetch(const Batch& batch) const;
  void gather(const Batch& batch) const;
  void gather_series(const SeriesSetup& series, const Batch& batch, int64_t time) const;

  Machine& machine_;
  BatchLoopSetup setup_;
  // A copy, since the caller could change its own after the check.
  std::vector<int32_t> offsets_;
  BatchOrder order_;
  int64_t longest_ = 1;
  // By a batch's rows and time. It holds all that can occur.
  std::map<std::pair<int64_t, int64_t>, Plans> plans_;
};

}  // namespace lathe
