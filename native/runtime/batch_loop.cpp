#include "runtime/batch_loop.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "runtime/mapped_file.h"
#include "runtime/random_key.h"
#include "runtime/subnormals.h"

namespace lathe {
namespace {

constexpr int64_t kLeastBytesPerTask = int64_t{96} * 1024;
constexpr int64_t kRowsFetchedAhead = 2048;

void require_rows(const char* what, const Buffer& buffer, int64_t rows, int64_t row_bytes) {
  if (row_bytes < 1 || buffer.bytes < checked_multiply(rows, row_bytes)) {
    refuse(std::string(what) + " of " + std::to_string(rows) + " rows of " +
               std::to_string(row_bytes) + " bytes",
           std::to_string(buffer.bytes) + " bytes");
  }
}

}  // namespace

BatchLoop::BatchLoop(Machine& machine, BatchLoopSetup setup)
    : machine_(machine), setup_(std::move(setup)) {
  if (setup_.rows < 1 || setup_.rows > std::numeric_limits<int32_t>::max()) {
    refuse("1 to 2^31 - 1 rows", std::to_string(setup_.rows));
  }
  if (setup_.batch_size < 1) {
    refuse("a batch size of 1 or more", std::to_string(setup_.batch_size));
  }
  setup_.batch_size = std::min(setup_.batch_size, setup_.rows);
  for (const Feed& feed : setup_.examples) {
    require_rows("examples", feed.source, setup_.rows, feed.row_bytes);
    require_rows("a batch", feed.destination, setup_.batch_size, feed.row_bytes);
  }
  require_rows("figures", setup_.figures, 1, sizeof(float));
  steps_per_epoch_ = divide_up(setup_.rows, setup_.batch_size);
  full_batch_ = plan_for(setup_.batch_size);
  last_batch_ = plan_for(setup_.rows - (steps_per_epoch_ - 1) * setup_.batch_size);
  order_.resize(setup_.rows);
  std::iota(order_.begin(), order_.end(), 0);
}

BatchLoop::Plans BatchLoop::plan_for(int64_t batch_rows) {
  Plans plans{&machine_.plan(setup_.loss_entry, {batch_rows}), nullptr};
  if (setup_.update_entry) {
    plans.update = &machine_.plan(*setup_.update_entry, {batch_rows});
  }
  return plans;
}

void BatchLoop::check(const StepRange& range) const {
  if (range.first < 0 || range.count < 0) {
    refuse("a range of steps from 0 on", describe({range.first, range.count}));
  }
  checked_add(range.first, range.count);
  for (const Feed& feed : range.schedule) {
    require_rows("a schedule", feed.source, range.count, feed.row_bytes);
    require_rows("a step's values", feed.destination, 1, feed.row_bytes);
  }
  require_rows("a record", range.record, range.count, setup_.figures.bytes);
}

void BatchLoop::order_rows(int64_t epoch) {
  if (setup_.shuffle && epoch != ordered_epoch_) {
    shuffle_indices(derive_key(setup_.shuffle->seed, setup_.shuffle->purpose, epoch), order_);
    ordered_epoch_ = epoch;
  }
}

// Rows in file order need no help: the system reads ahead of them by itself.
void BatchLoop::prefetch(int64_t first, int64_t count) const {
  const int64_t begin = first == 0 ? 0 : first + kRowsFetchedAhead;
  const int64_t end = std::min(first + count + kRowsFetchedAhead, setup_.rows);
  for (const Feed& feed : setup_.examples) {
    for (int64_t row = begin; feed.is_mapped && setup_.shuffle && row < end; ++row) {
      prefetch_mapped(feed.source.data + order_[row] * feed.row_bytes, feed.row_bytes);
    }
  }
}

void BatchLoop::gather(int64_t first, int64_t count) const {
  TaskPool& pool = machine_.pool();
  for (const Feed& feed : setup_.examples) {
    const auto copy_rows = [&](int64_t begin, int64_t end) {
      for (int64_t row = begin; row < end; ++row) {
        std::memmove(feed.destination.data + row * feed.row_bytes,
                     feed.source.data + order_[first + row] * feed.row_bytes, feed.row_bytes);
      }
    };
    if (count * feed.row_bytes < 2 * kLeastBytesPerTask) {
      copy_rows(0, count);
      continue;
    }
    const auto cut = Partition::of(count, kLeastBytesPerTask / feed.row_bytes, 1, pool.threads());
    pool.run(cut.parts(),
             [&](int64_t part, std::byte*) { copy_rows(cut.begin(part), cut.end(part)); });
  }
}

RangeOutcome BatchLoop::run(const StepRange& range, const std::atomic<bool>& stop) {
  check(range);
  const FlushSubnormals flush;
  const Buffer& figures = setup_.figures;
  int64_t done = 0;
  for (; done < range.count && !stop.load(std::memory_order_relaxed); ++done) {
    const int64_t step = range.first + done;
    const int64_t batch = step % steps_per_epoch_;
    const int64_t first_row = batch * setup_.batch_size;
    order_rows(step / steps_per_epoch_);
    const int64_t batch_rows = std::min(setup_.batch_size, setup_.rows - first_row);
    prefetch(first_row, batch_rows);
    gather(first_row, batch_rows);
    for (const Feed& feed : range.schedule) {
      std::memmove(feed.destination.data, feed.source.data + done * feed.row_bytes, feed.row_bytes);
    }

    const Plans& plans = batch == steps_per_epoch_ - 1 ? last_batch_ : full_batch_;
    plans.loss->run(machine_.pool());
    std::memmove(range.record.data + done * figures.bytes, figures.data, figures.bytes);
    float loss = 0;
    std::memcpy(&loss, figures.data, sizeof loss);
    if (!std::isfinite(loss)) {
      return {done, true};
    }
    if (plans.update != nullptr) {
      plans.update->run(machine_.pool());
    }
  }
  return {done, false};
}

}  // namespace lathe
