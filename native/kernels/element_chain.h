#pragma once

#include <memory>
#include <span>

#include "kernels/kernel.h"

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

  // For a kernel of two inputs and one output: the chain in its further operands, or null.
  static std::unique_ptr<ElementChain> plan_epilogue(const KernelCall& call);

  virtual ~ElementChain() = default;

  // Computes `count` elements from the row-major position `first`.
  virtual void run(int64_t first, int64_t count, std::byte* scratch) const = 0;
};

}  // namespace lathe
