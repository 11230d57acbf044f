#pragma once

#include <memory>
#include <span>

#include "kernels/kernel.h"
#include "kernels/scratch.h"

namespace lathe {

// Several elementwise ops, run tile by tile so that the values between them stay in L1.
//
// Values are numbered: the inputs, then `constants`, then the result of each of `ops`. `operands`
// lists the values that the ops read, one after another, and `results` the value of each output.
// Everything is converted to `compute` (float32, float64 or int64) on the way in, and from it on
// the way out. All operands have one shape. An output may be the very same view as an input.
class ElementChain {
 public:
  static std::unique_ptr<ElementChain> plan(const KernelCall& call, std::span<const View> inputs,
                                            std::span<const View> outputs);

  // The chain in a kernel's operands beyond its own, or null.
  static std::unique_ptr<ElementChain> plan_epilogue(const KernelCall& call, size_t own_inputs = 2,
                                                     size_t own_outputs = 1);

  // A chain works in the start of the scratch memory. This keeps a kernel's arrays clear of it.
  static void leave_room(ScratchPlan& scratch);

  virtual ~ElementChain() = default;

  // Computes `count` elements from the row-major position `first`.
  void run(int64_t first, int64_t count, std::byte* scratch) const {
    run_block(first, 1, count, count, scratch);
  }

  // Computes `rows` runs of `width` elements, which start `stride` positions apart.
  virtual void run_block(int64_t first, int64_t rows, int64_t width, int64_t stride,
                         std::byte* scratch) const = 0;
};

}  // namespace lathe
