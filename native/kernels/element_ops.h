#pragma once

#include <string>

#include "kernels/simd/routines.h"

namespace lathe {

template <typename T>
struct ElementOp {
  ElementRoutine<T> routine;
  int arity;
};

// T is float, double or int64_t. Comparisons give 0 or 1. Throws for an op that T lacks.
template <typename T>
ElementOp<T> find_element_op(const std::string& name, const Routines& routines);

}  // namespace lathe
