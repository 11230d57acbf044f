#pragma once

#include <span>
#include <string>

#include "kernels/kernel.h"

namespace lathe {

// For an input that decides addresses, and so must not change while the kernel runs.
inline void expect_apart_from_outputs(const KernelCall& call, const View& input, const char* role) {
  for (const View& output : call.outputs) {
    if (input.overlaps(output)) {
      refuse(std::string(role) + " apart from the outputs", "an overlap with " + output.describe());
    }
  }
}

inline std::span<const int32_t> index_list(const KernelCall& call, const View& view) {
  expect_dense(view, "indices", DType::kInt32, {view.count()});
  expect_apart_from_outputs(call, view, "indices");
  return {view.as<int32_t>(), static_cast<size_t>(view.count())};
}

// Indices are data, so they are checked on every run.
inline void check_indices(std::span<const int32_t> indices, int64_t size) {
  for (const int32_t index : indices) {
    if (index < 0 || index >= size) {
      throw DataError("expected an index from 0 to " + std::to_string(size - 1) + ", got " +
                      std::to_string(index));
    }
  }
}

}  // namespace lathe
