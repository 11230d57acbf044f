#pragma once

// The float32 elementwise ops that have a vector form. kernels/element_ops.cpp lists every op.

#include "kernels/simd/functions.h"
#include "kernels/simd/routines.h"

namespace lathe::LATHE_ISA {

template <typename Op>
void apply(float* out, const Stream<float>& first, const Stream<float>& second,
           const Stream<float>& third, int64_t count) {
  constexpr Op kOp;
  // Copies, so that the stores below cannot be taken to change them.
  const Stream<float> a = first;
  const Stream<float> b = second;
  const Stream<float> c = third;
  for (int64_t at = 0; at < count; at += kLanes<float>) {
    const Floats x = load(a.data + (at & a.mask));
    if constexpr (requires { kOp(x); }) {
      store(out + at, kOp(x));
    } else if constexpr (requires { kOp(x, x); }) {
      store(out + at, kOp(x, load(b.data + (at & b.mask))));
    } else {
      store(out + at, kOp(x, load(b.data + (at & b.mask)), load(c.data + (at & c.mask))));
    }
  }
}

struct NamedRoutine {
  const char* name;
  ElementRoutine<float> routine;
};

template <typename Op>
constexpr NamedRoutine named(const char* name, Op /*op*/) {
  return {name, &apply<Op>};
}

LATHE_INLINE Floats one_where(Ints condition) {
  return same_bits<Floats>(condition & same_bits<Ints>(splat(1.0F)));
}

inline ElementRoutine<float> find_element_routine(const char* op) {
  static constexpr NamedRoutine kNamed[] = {
      named("negate", [](Floats x) { return -x; }),
      named("abs", [](Floats x) { return absolute(x); }),
      named("sign",
            [](Floats x) { return x == x ? one_where(x > 0.0F) - one_where(x < 0.0F) : x; }),
      named("sqrt", [](Floats x) { return square_root(x); }),
      named("exp", [](Floats x) { return exponential(x); }),
      named("expm1", [](Floats x) { return exponential_minus_one(x); }),
      named("log", [](Floats x) { return logarithm(x); }),
      named("log1p", [](Floats x) { return logarithm_of_one_plus(x); }),
      named("tanh", [](Floats x) { return hyperbolic_tangent(x); }),
      named("sigmoid", [](Floats x) { return logistic(x); }),
      named("erf", [](Floats x) { return error_function(x); }),
      named("add", [](Floats x, Floats y) { return x + y; }),
      named("subtract", [](Floats x, Floats y) { return x - y; }),
      named("multiply", [](Floats x, Floats y) { return x * y; }),
      named("divide", [](Floats x, Floats y) { return x / y; }),
      named("maximum", [](Floats x, Floats y) { return maximum(x, y); }),
      named("minimum", [](Floats x, Floats y) { return minimum(x, y); }),
      named("equal", [](Floats x, Floats y) { return one_where(x == y); }),
      named("notEqual", [](Floats x, Floats y) { return one_where(x != y); }),
      named("less", [](Floats x, Floats y) { return one_where(x < y); }),
      named("lessEqual", [](Floats x, Floats y) { return one_where(x <= y); }),
      named("where", [](Floats test, Floats x, Floats y) { return test != 0.0F ? x : y; }),
      named("multiplyAdd", [](Floats x, Floats y, Floats z) { return fused(x, y, z); }),
  };
  for (const NamedRoutine& candidate : kNamed) {
    if (__builtin_strcmp(candidate.name, op) == 0) {
      return candidate.routine;
    }
  }
  return nullptr;
}

}  // namespace lathe::LATHE_ISA
