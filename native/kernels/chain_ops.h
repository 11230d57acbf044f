#pragma once

#include <algorithm>
#include <array>

#include "kernels/element_ops.h"
#include "kernels/kernel.h"

namespace lathe {

constexpr size_t kMostChainValues = 256;

// The checked attributes of an ElementChain.
template <typename T>
struct ChainOps {
  struct Op {
    ElementRoutine<T> routine;
    // An op of fewer operands repeats its last.
    std::array<size_t, 3> operands;
  };

  static ChainOps read(const KernelCall& call, size_t input_count, size_t output_count) {
    ChainOps chain;
    size_t values = input_count + call.numbers("constants").size();
    const auto known = [&values](int64_t value) {
      if (static_cast<size_t>(value) >= values) {
        refuse("one of " + std::to_string(values) + " values", std::to_string(value));
      }
      return static_cast<size_t>(value);
    };
    const Dims operands = call.counts("operands");
    size_t next = 0;
    for (const std::string& name : call.words("ops")) {
      const ElementOp<T> found = find_element_op<T>(name, call.routines);
      if (next + found.arity > operands.size()) {
        refuse(std::to_string(found.arity) + " operands for " + name, "fewer");
      }
      Op& op = chain.ops.emplace_back(Op{found.routine, {}});
      for (int index = 0; index < 3; ++index) {
        op.operands[index] = known(operands[next + std::min(index, found.arity - 1)]);
      }
      next += found.arity;
      ++values;
    }
    if (values > kMostChainValues) {
      refuse("at most " + std::to_string(kMostChainValues) + " values", std::to_string(values));
    }
    for (const int64_t value : call.counts("results")) {
      chain.results.push_back(known(value));
    }
    if (chain.results.size() != output_count) {
      refuse("one result per output", std::to_string(chain.results.size()) + " results");
    }
    return chain;
  }

  std::vector<Op> ops;
  std::vector<size_t> results;
};

}  // namespace lathe
