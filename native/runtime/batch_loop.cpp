#include "runtime/batch_loop.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "runtime/mapped_file.h"
#include "runtime/subnormals.h"

namespace lathe {
namespace {

constexpr int64_t kLeastBytesPerTask = int64_t{96} * 1024;
constexpr int64_t kRowsFetchedAhead = 2048;
constexpr int64_t kRowsCachedAhead = 16;
// Lengths are rounded up to this many leading bits: 8 plans per doubling, and under 1/8 wasted.
constexpr int kTimeBits = 4;

void require_rows(const char* what, const Buffer& buffer, int64_t rows, int64_t row_bytes) {
  if (row_bytes < 1 || buffer.bytes < checked_multiply(rows, row_bytes)) {
    refuse(std::string(what) + " of " + std::to_string(rows) + " rows of " +
               std::to_string(row_bytes) + " bytes",
           std::to_string(buffer.bytes) + " bytes");
  }
}

std::vector<int32_t> read_offsets(const BatchLoopSetup& setup) {
  if (!setup.series || setup.rows < 1) {
    return {};
  }
  require_rows("offsets", setup.series->offsets, checked_add(setup.rows, 1), sizeof(int32_t));
  std::vector<int32_t> offsets(setup.rows + 1);
  std::memcpy(offsets.data(), setup.series->offsets.data, offsets.size() * sizeof(int32_t));
  if (offsets.front() < 0 || !std::ranges::is_sorted(offsets)) {
    refuse("offsets that rise from 0 or more", "some that do not");
  }
  return offsets;
}

BatchOrder order_of(const BatchLoopSetup& setup, const std::vector<int32_t>& offsets) {
  std::vector<int32_t> lengths;
  for (size_t end = 1; end < offsets.size(); ++end) {
    lengths.push_back(offsets[end] - offsets[end - 1]);
  }
  const int64_t piece = setup.series ? setup.series->piece : 0;
  return BatchOrder({setup.rows, setup.batch_size, setup.shuffle, std::move(lengths), piece});
}

}  // namespace

BatchLoop::BatchLoop(Machine& machine, BatchLoopSetup setup)
    : machine_(machine),
      setup_(std::move(setup)),
      offsets_(read_offsets(setup_)),
      order_(order_of(setup_, offsets_)) {
  setup_.batch_size = order_.batch_size();
  for (const Feed& feed : setup_.examples) {
    require_rows("examples", feed.source, setup_.rows, feed.row_bytes);
    require_rows("a batch", feed.destination, setup_.batch_size, feed.row_bytes);
  }
  require_rows("figures", setup_.figures, 1, sizeof(float));
  if (setup_.series) {
    check_series(*setup_.series);
  }
  plan_all();
}

void BatchLoop::check_series(const SeriesSetup& series) {
  for (int64_t row = 0; row < setup_.rows; ++row) {
    longest_ = std::max(longest_, order_.length_in({}, static_cast<int32_t>(row)));
  }
  for (const Feed& feed : series.steps) {
    require_rows("time steps", feed.source, offsets_.back(), feed.row_bytes);
    require_rows("a padded batch", feed.destination, checked_multiply(setup_.batch_size, longest_),
                 feed.row_bytes);
  }
  for (const Feed& feed : series.carries) {
    require_rows("a carried state", feed.source, setup_.batch_size, feed.row_bytes);
    require_rows("a carried state", feed.destination, setup_.batch_size, feed.row_bytes);
  }
  if (series.lengths) {
    require_rows("lengths", *series.lengths, setup_.batch_size, sizeof(int32_t));
  }
}

void BatchLoop::plan_all() {
  if (setup_.series && setup_.series->piece > 0) {
    // Every epoch has pieces of the same sizes.
    for (int64_t step = 0; step < order_.steps_per_epoch(); ++step) {
      plan_for(std::ssize(order_.at(step).rows), longest_);
    }
    return;
  }
  const int64_t last_rows = (setup_.rows - 1) % setup_.batch_size + 1;
  // Any series may be the longest of its batch.
  for (int32_t row = 0; row < (setup_.series ? setup_.rows : 1); ++row) {
    const int64_t time = time_of({std::span(&row, 1)});
    plan_for(setup_.batch_size, time);
    plan_for(last_rows, time);
  }
}

void BatchLoop::plan_for(int64_t batch_rows, int64_t time) {
  if (plans_.contains({batch_rows, time})) {
    return;
  }
  Plans plans{&machine_.plan(setup_.loss_entry, {batch_rows, time}), nullptr};
  if (setup_.update_entry) {
    plans.update = &machine_.plan(*setup_.update_entry, {batch_rows, time});
  }
  plans_[{batch_rows, time}] = plans;
}

int64_t BatchLoop::time_of(const Batch& batch) const {
  if (!setup_.series) {
    return 0;
  }
  if (setup_.series->piece > 0) {
    return longest_;
  }
  int64_t length = 1;
  for (const int32_t row : batch.rows) {
    length = std::max(length, order_.length_in(batch, row));
  }
  const int bits = 64 - std::countl_zero(static_cast<uint64_t>(length));
  const int64_t grain = int64_t{1} << std::max(0, bits - kTimeBits);
  return std::min(divide_up(length, grain) * grain, longest_);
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

// Rows in file order need no help: the system reads ahead of them by itself.
void BatchLoop::prefetch(const Batch& batch) const {
  const int64_t first = batch.place;
  const int64_t count = std::ssize(batch.rows);
  const int64_t begin = first == 0 ? 0 : first + kRowsFetchedAhead;
  const int64_t end = std::min(first + count + kRowsFetchedAhead, setup_.rows);
  for (const Feed& feed : setup_.examples) {
    for (int64_t row = begin; feed.is_mapped && setup_.shuffle && row < end; ++row) {
      prefetch_mapped(feed.source.data + order_.rows()[row] * feed.row_bytes, feed.row_bytes);
    }
  }
}

void BatchLoop::gather(const Batch& batch) const {
  const int64_t count = std::ssize(batch.rows);
  TaskPool& pool = machine_.pool();
  for (const Feed& feed : setup_.examples) {
    const auto copy_rows = [&](int64_t begin, int64_t end) {
      for (int64_t row = begin; row < end; ++row) {
        // Shuffled rows lie far apart, and a short step would spend much of its time waiting.
        const int64_t later = std::min(batch.place + row + kRowsCachedAhead, setup_.rows - 1);
        const std::byte* ahead = feed.source.data + order_.rows()[later] * feed.row_bytes;
        __builtin_prefetch(ahead);
        __builtin_prefetch(ahead + feed.row_bytes - 1);
        std::memmove(feed.destination.data + row * feed.row_bytes,
                     feed.source.data + batch.rows[row] * feed.row_bytes, feed.row_bytes);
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

void BatchLoop::gather_series(const SeriesSetup& series, const Batch& batch, int64_t time) const {
  const int64_t count = std::ssize(batch.rows);
  for (int64_t index = 0; index < count; ++index) {
    const int32_t row = batch.rows[index];
    const auto length = static_cast<int32_t>(order_.length_in(batch, row));
    for (const Feed& feed : series.steps) {
      std::byte* destination = feed.destination.data + index * time * feed.row_bytes;
      std::copy_n(feed.source.data + (offsets_[row] + batch.start) * feed.row_bytes,
                  length * feed.row_bytes, destination);
      std::memset(destination + length * feed.row_bytes, 0, (time - length) * feed.row_bytes);
    }
    if (series.lengths) {
      std::memcpy(series.lengths->data + index * sizeof length, &length, sizeof length);
    }
  }
  for (const Feed& feed : series.carries) {
    if (batch.start == 0) {
      std::memset(feed.destination.data, 0, count * feed.row_bytes);
    } else {
      std::memmove(feed.destination.data, feed.source.data, count * feed.row_bytes);
    }
  }
}

RangeOutcome BatchLoop::run(const StepRange& range, const std::atomic<bool>& stop) {
  check(range);
  const FlushSubnormals flush;
  const Buffer& figures = setup_.figures;
  int64_t done = 0;
  for (; done < range.count && !stop.load(std::memory_order_relaxed); ++done) {
    const Batch batch = order_.at(range.first + done);
    const int64_t time = time_of(batch);
    prefetch(batch);
    gather(batch);
    if (setup_.series) {
      gather_series(*setup_.series, batch, time);
    }
    for (const Feed& feed : range.schedule) {
      std::memmove(feed.destination.data, feed.source.data + done * feed.row_bytes, feed.row_bytes);
    }

    const Plans& plans = plans_.at({std::ssize(batch.rows), time});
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
