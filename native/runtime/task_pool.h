#pragma once

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

namespace lathe {

constexpr size_t kCacheLine = 64;

// Runs numbered tasks on the calling thread and on workers, which start when first needed.
// One thread at a time may use a pool.
class TaskPool {
 public:
  static constexpr int kMostThreads = 1024;

  explicit TaskPool(int threads);
  ~TaskPool();
  TaskPool(const TaskPool&) = delete;
  TaskPool& operator=(const TaskPool&) = delete;

  [[nodiscard]] int threads() const { return threads_; }

  // Gives every thread at least this much scratch memory, aligned to a cache line.
  void reserve_scratch(size_t bytes);

  // Until given null, `run` notes each count here and keeps the tasks on the calling thread.
  void count_tasks_into(std::vector<int64_t>* counts) { task_counts_ = counts; }

  // Calls `task(index, scratch)` for each index below `count`. Tasks must not throw.
  template <typename Task>
  void run(int64_t count, const Task& task) {
    if (task_counts_ != nullptr) [[unlikely]] {
      task_counts_->push_back(count);
    } else if (count > 1 && threads_ > 1) {
      share(count, &task, [](const void* erased, int64_t index, std::byte* scratch) {
        (*static_cast<const Task*>(erased))(index, scratch);
      });
      return;
    }
    for (int64_t index = 0; index < count; ++index) {
      task(index, scratch_);
    }
  }

 private:
  using Invoke = void (*)(const void* task, int64_t index, std::byte* scratch);

  void share(int64_t count, const void* task, Invoke invoke);
  void start_workers();
  void work(size_t thread);
  bool run_one(size_t thread);
  [[nodiscard]] bool has_work() const;
  void wait_for_work();

  int threads_;
  bool started_ = false;
  std::vector<int64_t>* task_counts_ = nullptr;
  std::vector<std::thread> workers_;
  std::unique_ptr<std::byte[]> scratch_storage_;
  std::byte* scratch_ = nullptr;
  size_t scratch_bytes_ = 0;

  const void* task_ = nullptr;
  Invoke invoke_ = nullptr;
  // The unclaimed tasks: the first in the low half, one past the last in the high half.
  alignas(kCacheLine) std::atomic<uint64_t> unclaimed_ = 0;
  alignas(kCacheLine) std::atomic<int64_t> unfinished_ = 0;
  alignas(kCacheLine) std::atomic<int> sleepers_ = 0;
  std::atomic<bool> closing_ = false;
  std::mutex mutex_;
  std::condition_variable wake_;
};

// Cuts `count` items into even parts. Only for work whose bits do not depend on the cut.
struct Partition {
  int64_t count = 0;
  int64_t part_size = 1;

  // A part holds a multiple of `multiple` items, and about `least` of them or more.
  static Partition of(int64_t count, int64_t least, int64_t multiple, int threads);

  [[nodiscard]] int64_t parts() const { return (count + part_size - 1) / part_size; }
  [[nodiscard]] int64_t begin(int64_t part) const { return part * part_size; }
  [[nodiscard]] int64_t end(int64_t part) const {
    const int64_t full = begin(part) + part_size;
    return full < count ? full : count;
  }
};

constexpr int64_t divide_up(int64_t value, int64_t divisor) {
  return (value + divisor - 1) / divisor;
}

constexpr int64_t round_up(int64_t value, int64_t multiple) {
  return divide_up(value, multiple) * multiple;
}

}  // namespace lathe
