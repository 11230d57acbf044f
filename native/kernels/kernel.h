#pragma once

#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "kernels/simd/routines.h"
#include "runtime/error.h"
#include "runtime/program.h"
#include "runtime/task_pool.h"

namespace lathe {

// An instruction whose arguments are checked and whose addresses are known. Running it allocates
// nothing, and can only fail with a DataError.
class Step {
 public:
  virtual ~Step() = default;
  virtual void run(TaskPool& pool) const = 0;
};

template <typename Function>
std::unique_ptr<Step> make_step(Function function) {
  class FunctionStep final : public Step {
   public:
    explicit FunctionStep(Function function) : function_(std::move(function)) {}
    void run(TaskPool& pool) const override { function_(pool); }

   private:
    Function function_;
  };
  return std::make_unique<FunctionStep>(std::move(function));
}

class Plan {
 public:
  void add(std::unique_ptr<Step> step, std::string label);
  [[nodiscard]] size_t size() const { return steps_.size(); }
  void run(TaskPool& pool) const { run(pool, 0, size()); }
  void run(TaskPool& pool, size_t begin, size_t end) const;

 private:
  std::vector<std::unique_ptr<Step>> steps_;
  std::vector<std::string> labels_;
};

// What a kernel is asked to do. Every view is known to lie within its buffer.
struct KernelCall {
  std::vector<View> inputs;
  std::vector<View> outputs;
  const Attributes& attributes;
  std::vector<Plan> blocks;
  const Routines& routines;
  TaskPool& pool;

  void expect_counts(size_t input_count, size_t output_count) const;
  // For a kernel whose further operands belong to its epilogue.
  void expect_at_least(size_t input_count, size_t output_count) const;
  // A missing attribute is an empty list.
  [[nodiscard]] const std::vector<double>& numbers(const std::string& name) const;
  [[nodiscard]] const std::vector<std::string>& words(const std::string& name) const;
  [[nodiscard]] const std::string& word(const std::string& name) const;
  // Whole numbers from 0 to 2^53.
  [[nodiscard]] Dims counts(const std::string& name) const;
  [[nodiscard]] int64_t count(const std::string& name) const;
  // This call, without its blocks, on the narrowest registers that hold a float32 row. Half-empty
  // registers cost more to load and store than full ones of half the width.
  [[nodiscard]] KernelCall for_columns(int64_t columns) const;

  template <typename T>
  [[nodiscard]] const TypedRoutines<T>& typed_routines() const {
    if constexpr (std::is_same_v<T, float>) {
      return routines.float32;
    } else {
      return routines.float64;
    }
  }
};

void expect_rank(const View& view, const char* role, size_t rank);
void expect_dense(const View& view, const char* role, DType dtype, const Dims& shape);

// Calls `plan` with a float or a double.
template <typename Planner>
std::unique_ptr<Step> with_float_type(const View& view, const Planner& plan) {
  if (view.dtype == DType::kFloat32) {
    return plan(float{});
  }
  if (view.dtype == DType::kFloat64) {
    return plan(double{});
  }
  refuse("float32 or float64", view.describe());
}

std::unique_ptr<Step> plan_kernel(const std::string& name, KernelCall& call);

}  // namespace lathe
