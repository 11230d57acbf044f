#pragma once

#include "runtime/task_pool.h"
#include "runtime/view.h"

namespace lathe {

// An array within a task's scratch memory.
template <typename T>
struct ScratchArray {
  int64_t offset = 0;

  [[nodiscard]] T* in(std::byte* scratch) const { return reinterpret_cast<T*>(scratch + offset); }
};

// Lays a kernel's arrays out one after another, and has the pool make room for them.
class ScratchPlan {
 public:
  explicit ScratchPlan(TaskPool& pool) : pool_(pool) {}

  template <typename T>
  ScratchArray<T> add(int64_t count) {
    const ScratchArray<T> array{bytes_};
    const int64_t padded = checked_add(checked_multiply(count, sizeof(T)), kCacheLine - 1);
    bytes_ = checked_add(bytes_, padded - padded % int64_t{kCacheLine});
    pool_.reserve_scratch(bytes_);
    return array;
  }

 private:
  TaskPool& pool_;
  int64_t bytes_ = 0;
};

}  // namespace lathe
