#include "runtime/task_pool.h"

#include <algorithm>
#include <chrono>
#include <system_error>

#include "runtime/cpu.h"
#include "runtime/error.h"
#include "runtime/subnormals.h"

namespace lathe {
namespace {

constexpr uint64_t kLowHalf = 0xFFFFFFFF;
constexpr int kSpinsBeforeYield = 128;
constexpr int kCallerSpins = 20000;
// Long enough to bridge the single-threaded instructions between two shared ones.
constexpr std::chrono::microseconds kSpinTime(400);
constexpr int64_t kPartsPerThread = 4;
// Keeps the total for all threads from overflowing.
constexpr size_t kMostScratchBytes = size_t{1} << 40;

void relax(bool yields) {
  if (yields) {
    std::this_thread::yield();
    return;
  }
#if defined(__x86_64__)
  _mm_pause();
#else
  asm volatile("yield");
#endif
}

}  // namespace

TaskPool::TaskPool(int threads) : threads_(threads) {
  if (threads < 1 || threads > kMostThreads) {
    refuse("1 to " + std::to_string(kMostThreads) + " threads", std::to_string(threads));
  }
}

TaskPool::~TaskPool() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_all();
  for (std::thread& worker : workers_) {
    worker.join();
  }
}

void TaskPool::reserve_scratch(size_t bytes) {
  if (bytes <= scratch_bytes_) {
    return;
  }
  if (bytes > kMostScratchBytes) {
    refuse("at most 2^40 bytes of working memory for a thread", std::to_string(bytes));
  }
  const auto each = static_cast<size_t>(round_up(static_cast<int64_t>(bytes), kCacheLine));
  size_t total = each * threads_ + kCacheLine;
  scratch_storage_.reset(new std::byte[total]);
  void* start = scratch_storage_.get();
  scratch_ = static_cast<std::byte*>(std::align(kCacheLine, each * threads_, start, total));
  scratch_bytes_ = each;
}

void TaskPool::start_workers() {
  started_ = true;
  // More threads than cores would only hold up one another. The tasks stay as they were cut.
  const int running = std::min(threads_, std::max(usable_processors(), 2));
  try {
    for (int thread = 1; thread < running; ++thread) {
      workers_.emplace_back([this, thread] { work(thread); });
    }
  } catch (const std::system_error&) {
    // The system allows no more threads. Fewer give the same result.
    return;
  }
}

void TaskPool::share(int64_t count, const void* task, Invoke invoke) {
  if (static_cast<uint64_t>(count) > kLowHalf) {
    refuse("fewer than 2^32 tasks", std::to_string(count));
  }
  if (!started_) {
    start_workers();
  }
  task_ = task;
  invoke_ = invoke;
  unfinished_.store(count, std::memory_order_relaxed);
  unclaimed_ = static_cast<uint64_t>(count) << 32;
  if (sleepers_ > 0) {
    const std::lock_guard lock(mutex_);
    wake_.notify_all();
  }
  while (run_one(0)) {
  }
  // Yielding to a busy neighbour would cost a whole time slice, so that waits for a real delay.
  for (int spins = 1; unfinished_.load(std::memory_order_acquire) > 0; ++spins) {
    relax(spins > kCallerSpins && spins % kSpinsBeforeYield == 0);
  }
}

// The caller claims from the front and workers from the back, so that from one instruction to the
// next a thread tends to meet the memory that is already in its cache.
bool TaskPool::run_one(size_t thread) {
  uint64_t seen = unclaimed_.load(std::memory_order_relaxed);
  uint64_t index = 0;
  uint64_t rest = 0;
  do {
    const uint64_t first = seen & kLowHalf;
    const uint64_t end = seen >> 32;
    if (first >= end) {
      return false;
    }
    index = thread == 0 ? first : end - 1;
    rest = thread == 0 ? seen + 1 : seen - (uint64_t{1} << 32);
  } while (!unclaimed_.compare_exchange_weak(seen, rest));
  invoke_(task_, static_cast<int64_t>(index), scratch_ + thread * scratch_bytes_);
  unfinished_.fetch_sub(1, std::memory_order_release);
  return true;
}

bool TaskPool::has_work() const {
  const uint64_t seen = unclaimed_;
  return (seen & kLowHalf) < (seen >> 32) || closing_;
}

void TaskPool::wait_for_work() {
  const auto give_up = std::chrono::steady_clock::now() + kSpinTime;
  for (int spins = 1; !has_work(); ++spins) {
    relax(spins % kSpinsBeforeYield == 0);
    if (spins % kSpinsBeforeYield == 0 && std::chrono::steady_clock::now() > give_up) {
      std::unique_lock lock(mutex_);
      ++sleepers_;
      wake_.wait(lock, [this] { return has_work(); });
      --sleepers_;
      return;
    }
  }
}

void TaskPool::work(size_t thread) {
  const FlushSubnormals flush;
  while (!closing_) {
    if (!run_one(thread)) {
      wait_for_work();
    }
  }
}

Partition Partition::of(int64_t count, int64_t least, int64_t multiple, int threads) {
  const int64_t most_parts = threads == 1 ? 1 : threads * kPartsPerThread;
  int64_t parts = std::clamp<int64_t>(count / std::max<int64_t>(least, 1), 1, most_parts);
  if (parts > threads) {
    parts -= parts % threads;
  }
  return {count, std::max(round_up(divide_up(count, parts), multiple), multiple)};
}

}  // namespace lathe
