#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "runtime/random_key.h"

namespace lathe {

struct Shuffle {
  uint64_t seed = 0;
  uint32_t purpose = 0;
};

struct BatchOrderSetup {
  int64_t rows = 0;
  int64_t batch_size = 1;
  std::optional<Shuffle> shuffle;
  // The time steps of each row's series. Empty if the rows are not series.
  std::vector<int32_t> lengths;
  // Cuts each batch into pieces of this many time steps, one per step of the loop. 0 cuts nothing.
  int64_t piece = 0;
};

// What one step of the loop works on. Valid until the order is asked for another epoch.
struct Batch {
  // Without those series that ended in an earlier piece.
  std::span<const int32_t> rows;
  // The place of the first row in the epoch's order.
  int64_t place = 0;
  // The time step at which the piece starts.
  int64_t start = 0;
};

// Which rows each step takes. That depends on the setup and the step alone.
// Every epoch has the same number of steps, and ends with the batch that may be smaller.
class BatchOrder {
 public:
  explicit BatchOrder(BatchOrderSetup setup);

  [[nodiscard]] int64_t steps_per_epoch() const { return first_steps_.back(); }
  [[nodiscard]] int64_t batch_size() const { return setup_.batch_size; }
  // The rows in the order of the epoch that was last asked for.
  [[nodiscard]] std::span<const int32_t> rows() const { return order_; }

  // Allocates nothing.
  Batch at(int64_t step);

  // The time steps that a row's series has in the batch's piece.
  [[nodiscard]] int64_t length_in(const Batch& batch, int32_t row) const;

  // How many of the epoch's rows are done after this batch. A piece counts by its time steps.
  [[nodiscard]] double rows_through(const Batch& batch) const;

 private:
  [[nodiscard]] int64_t pieces_of(int32_t row) const;
  [[nodiscard]] std::span<const int32_t> whole_batch(int64_t place) const;
  void arrange(int64_t epoch);
  void group_by_length(RandomKey key);
  void group_by_pieces(int64_t pool_rows);
  void sort_pools(int64_t pool_rows, int64_t end);
  void shuffle_batches(RandomKey key);
  void count_steps();

  BatchOrderSetup setup_;
  int64_t epoch_ = 0;
  std::vector<int32_t> order_;
  // For each batch and one more, the steps of the epoch that come before it.
  std::vector<int64_t> first_steps_;
  // Room for sorting. A key lies at its row's index.
  std::vector<std::pair<int64_t, int32_t>> keys_;
  std::vector<int32_t> spare_rows_;
  std::vector<int32_t> batches_;
};

}  // namespace lathe
