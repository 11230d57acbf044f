#include "runtime/batch_order.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "runtime/error.h"
#include "runtime/task_pool.h"
#include "runtime/view.h"

namespace lathe {
namespace {

// Length may tell the class. Small pools keep the batches different from epoch to epoch, and a
// random stretch of 1 to 2 lets series share a batch if neither is twice as long as the other.
constexpr int64_t kBatchesPerPool = 8;

}  // namespace

BatchOrder::BatchOrder(BatchOrderSetup setup) : setup_(std::move(setup)) {
  if (setup_.rows < 1 || setup_.rows > std::numeric_limits<int32_t>::max()) {
    refuse("1 to 2^31 - 1 rows", std::to_string(setup_.rows));
  }
  if (setup_.batch_size < 1) {
    refuse("a batch size of 1 or more", std::to_string(setup_.batch_size));
  }
  if (setup_.piece < 0 || setup_.piece > std::numeric_limits<int32_t>::max()) {
    refuse("pieces of 0 to 2^31 - 1 time steps", std::to_string(setup_.piece));
  }
  const bool needs_lengths = setup_.piece > 0 || !setup_.lengths.empty();
  if (needs_lengths && std::ssize(setup_.lengths) != setup_.rows) {
    refuse("one length per row", std::to_string(setup_.lengths.size()));
  }
  setup_.batch_size = std::min(setup_.batch_size, setup_.rows);
  order_.resize(setup_.rows);
  std::iota(order_.begin(), order_.end(), 0);
  first_steps_.resize(divide_up(setup_.rows, setup_.batch_size) + 1);
  if (needs_lengths) {
    keys_.resize(setup_.rows);
    spare_rows_.resize(setup_.rows);
    batches_.resize(setup_.rows / setup_.batch_size);
  }
  arrange(0);
}

Batch BatchOrder::at(int64_t step) {
  const int64_t epoch = step / steps_per_epoch();
  if (setup_.shuffle && epoch != epoch_) {
    arrange(epoch);
  }
  const int64_t within = step % steps_per_epoch();
  if (setup_.piece == 0) {
    return {whole_batch(within * setup_.batch_size), within * setup_.batch_size, 0};
  }
  const auto first_step = std::ranges::upper_bound(first_steps_, within) - 1;
  const int64_t place = (first_step - first_steps_.begin()) * setup_.batch_size;
  const int64_t piece = within - *first_step;
  const auto rows = whole_batch(place);
  const auto running =
      std::ranges::count_if(rows, [&](int32_t row) { return pieces_of(row) > piece; });
  return {rows.first(running), place, piece * setup_.piece};
}

int64_t BatchOrder::length_in(const Batch& batch, int32_t row) const {
  const int64_t left = setup_.lengths[row] - batch.start;
  return setup_.piece == 0 ? left : std::min(left, setup_.piece);
}

double BatchOrder::rows_through(const Batch& batch) const {
  const auto rows = whole_batch(batch.place);
  int64_t done = 0;
  int64_t all = 0;
  for (size_t index = 0; setup_.piece > 0 && index < rows.size(); ++index) {
    const int64_t length = setup_.lengths[rows[index]];
    done += std::min(length, batch.start + setup_.piece);
    all += length;
  }
  const double share = done == all ? 1 : static_cast<double>(done) / static_cast<double>(all);
  return static_cast<double>(batch.place) + share * static_cast<double>(rows.size());
}

int64_t BatchOrder::pieces_of(int32_t row) const {
  return setup_.piece == 0 ? 1 : std::max<int64_t>(1, divide_up(setup_.lengths[row], setup_.piece));
}

std::span<const int32_t> BatchOrder::whole_batch(int64_t place) const {
  return rows().subspan(place, std::min(setup_.batch_size, setup_.rows - place));
}

void BatchOrder::arrange(int64_t epoch) {
  epoch_ = epoch;
  if (setup_.shuffle) {
    const RandomKey key = derive_key(setup_.shuffle->seed, setup_.shuffle->purpose, epoch);
    const uint64_t epoch_seed = (uint64_t{key.high} << 32) | key.low;
    shuffle_indices(key, order_);
    if (setup_.piece > 0) {
      // One pool of all rows gives every epoch the same number of pieces.
      group_by_pieces(setup_.rows);
    } else if (!setup_.lengths.empty()) {
      group_by_length(derive_key(epoch_seed, 0, 0));
    }
    shuffle_batches(derive_key(epoch_seed, 1, 0));
  } else if (setup_.piece > 0) {
    group_by_pieces(setup_.batch_size);
  }
  count_steps();
}

void BatchOrder::group_by_length(RandomKey key) {
  shuffle_indices(key, spare_rows_);
  for (int32_t place = 0; place < setup_.rows; ++place) {
    const int32_t row = order_[place];
    keys_[row] = {setup_.lengths[row] * (setup_.rows + spare_rows_[place]), place};
  }
  // The smaller last batch stays out of it, or it would always hold the longest series.
  sort_pools(kBatchesPerPool * setup_.batch_size, std::ssize(batches_) * setup_.batch_size);
}

// The longest come first, so the series that still run are always a batch's first rows.
void BatchOrder::group_by_pieces(int64_t pool_rows) {
  for (int32_t place = 0; place < setup_.rows; ++place) {
    keys_[order_[place]] = {-pieces_of(order_[place]), place};
  }
  sort_pools(pool_rows, setup_.rows);
}

// No two keys are equal, so every standard library sorts them alike.
void BatchOrder::sort_pools(int64_t pool_rows, int64_t end) {
  for (int64_t first = 0; first < end; first += pool_rows) {
    std::sort(order_.begin() + first, order_.begin() + std::min(first + pool_rows, end),
              [&](int32_t left, int32_t right) { return keys_[left] < keys_[right]; });
  }
}

void BatchOrder::shuffle_batches(RandomKey key) {
  shuffle_indices(key, batches_);
  auto end = spare_rows_.begin();
  for (const int32_t batch : batches_) {
    end = std::ranges::copy(whole_batch(batch * setup_.batch_size), end).out;
  }
  std::copy(spare_rows_.begin(), end, order_.begin());
}

void BatchOrder::count_steps() {
  for (int64_t batch = 0; batch + 1 < std::ssize(first_steps_); ++batch) {
    first_steps_[batch + 1] = first_steps_[batch] + pieces_of(order_[batch * setup_.batch_size]);
  }
}

}  // namespace lathe
