#pragma once

#include "kernels/simd/cell_step.h"
#include "kernels/simd/channels.h"
#include "kernels/simd/functions.h"

namespace lathe::LATHE_ISA {

// float64 serves gradient checks, and takes its functions from the C library.
inline Doubles hyperbolic_tangent(Doubles x) {
  for (int lane = 0; lane < kLanes<double>; ++lane) {
    x[lane] = __builtin_tanh(x[lane]);
  }
  return x;
}

inline Doubles logistic(Doubles x) {
  for (int lane = 0; lane < kLanes<double>; ++lane) {
    x[lane] = 1 / (1 + __builtin_exp(-x[lane]));
  }
  return x;
}

template <typename Value>
LATHE_INLINE Value activate(CellActivation activation, Value x) {
  switch (activation) {
    case CellActivation::kTanh:
      return hyperbolic_tangent(x);
    case CellActivation::kRelu:
      return maximum(x, Value{});
    case CellActivation::kSigmoid:
      return logistic(x);
    case CellActivation::kSoftsign:
      return x / (1 + (x < 0 ? -x : x));
    case CellActivation::kIdentity:
      break;
  }
  return x;
}

template <typename Value>
LATHE_INLINE Value through_logistic(Value result, Value slope) {
  return slope * (result * (1 - result));
}

// From the gradient by an activation's result to that by its argument.
template <typename Value>
LATHE_INLINE Value through(CellActivation activation, Value result, Value slope) {
  switch (activation) {
    case CellActivation::kTanh:
      return slope * (1 - result * result);
    case CellActivation::kRelu:
      return result > 0 ? slope : Value{};
    case CellActivation::kSigmoid:
      return through_logistic(result, slope);
    case CellActivation::kSoftsign: {
      const Value rest = 1 - (result < 0 ? -result : result);
      return slope * (rest * rest);
    }
    case CellActivation::kIdentity:
      break;
  }
  return slope;
}

// One register of each of an array's parts.
template <typename T, typename Lanes>
struct Parts {
  Lanes lanes;
  int64_t units;

  LATHE_INLINE Vector<T> of(const T* array, int64_t part = 0) const {
    return lanes.of(array + part * units);
  }
  template <typename... Values>
  LATHE_INLINE void set(T* array, Values... values) const {
    ((lanes.set(array, values), array += units), ...);
  }
};

template <typename T, typename Visit>
LATHE_INLINE void for_each_part(int64_t units, const Visit& visit) {
  for_each_register<T>(
      units, [&](auto lanes) __attribute__((always_inline)) {
        visit(Parts<T, decltype(lanes)>{lanes, units});
      });
}

template <typename T, typename At>
LATHE_INLINE Vector<T> gate_sum(const Cell<T>& cell, const ForwardStep<T>& step, At at, int gate) {
  return (at.of(step.from_input, gate) + at.of(cell.bias, gate)) + at.of(step.from_state, gate);
}

template <typename T, typename At>
LATHE_INLINE void lstm_forward(const Cell<T>& cell, const ForwardStep<T>& step, At at) {
  const auto gate = [&](int index, int peephole, Vector<T> memory) __attribute__((always_inline)) {
    const Vector<T> sum = gate_sum(cell, step, at, index);
    return logistic(cell.extra != nullptr ? fused(at.of(cell.extra, peephole), memory, sum) : sum);
  };
  const Vector<T> old_memory = at.of(step.state, 1);
  const Vector<T> input = gate(0, 0, old_memory);
  const Vector<T> forget = gate(1, 1, old_memory);
  const Vector<T> candidate = activate(cell.activation, gate_sum(cell, step, at, 2));
  const Vector<T> memory = fused(forget, old_memory, input * candidate);
  const Vector<T> out = gate(3, 2, memory);
  const Vector<T> hidden = out * activate(cell.activation, memory);
  at.set(step.state, hidden, memory);
  at.set(step.output, hidden);
  if (step.tape != nullptr) {
    at.set(step.tape, input, forget, candidate, out, old_memory);
  }
}

template <typename T, typename At>
LATHE_INLINE void lstm_backward(const Cell<T>& cell, const BackwardStep<T>& step, At at) {
  const Vector<T> input = at.of(step.tape, 0);
  const Vector<T> forget = at.of(step.tape, 1);
  const Vector<T> candidate = at.of(step.tape, 2);
  const Vector<T> out = at.of(step.tape, 3);
  const Vector<T> old_memory = at.of(step.tape, 4);
  const Vector<T> shown = activate(cell.activation, fused(forget, old_memory, input * candidate));
  const Vector<T> by_hidden = at.of(step.by_output) + at.of(step.by_state);
  const Vector<T> by_out = through_logistic(out, by_hidden * shown);
  Vector<T> by_memory = at.of(step.by_state, 1) + through(cell.activation, shown, by_hidden * out);
  if (cell.extra != nullptr) {
    by_memory = fused(by_out, at.of(cell.extra, 2), by_memory);
  }
  const Vector<T> by_input = through_logistic(input, by_memory * candidate);
  const Vector<T> by_forget = through_logistic(forget, by_memory * old_memory);
  Vector<T> by_old_memory = by_memory * forget;
  if (cell.extra != nullptr) {
    by_old_memory = fused(by_input, at.of(cell.extra, 0), by_old_memory);
    by_old_memory = fused(by_forget, at.of(cell.extra, 1), by_old_memory);
  }
  const Vector<T> by_candidate = through(cell.activation, candidate, by_memory * input);
  at.set(step.slopes, by_input, by_forget, by_candidate, by_out);
  at.set(step.by_state, Vector<T>{}, by_old_memory);
}

template <typename T, typename At>
LATHE_INLINE void gru_forward(const Cell<T>& cell, const ForwardStep<T>& step, At at) {
  const Vector<T> old = at.of(step.state);
  const Vector<T> reset = logistic(gate_sum(cell, step, at, 0));
  const Vector<T> keep = logistic(gate_sum(cell, step, at, 1));
  const Vector<T> recalled = at.of(step.from_state, 2) + at.of(cell.extra);
  const Vector<T> fresh = at.of(step.from_input, 2) + at.of(cell.bias, 2);
  const Vector<T> candidate = activate(cell.activation, fused(reset, recalled, fresh));
  const Vector<T> hidden = fused(keep, old - candidate, candidate);
  at.set(step.state, hidden);
  at.set(step.output, hidden);
  if (step.tape != nullptr) {
    at.set(step.tape, reset, keep, candidate, recalled, old);
  }
}

template <typename T, typename At>
LATHE_INLINE void gru_backward(const Cell<T>& cell, const BackwardStep<T>& step, At at) {
  const Vector<T> reset = at.of(step.tape, 0);
  const Vector<T> keep = at.of(step.tape, 1);
  const Vector<T> candidate = at.of(step.tape, 2);
  const Vector<T> by_hidden = at.of(step.by_output) + at.of(step.by_state);
  const Vector<T> by_candidate = through(cell.activation, candidate, by_hidden * (1 - keep));
  const Vector<T> by_reset = through_logistic(reset, by_candidate * at.of(step.tape, 3));
  const Vector<T> by_keep = through_logistic(keep, by_hidden * (at.of(step.tape, 4) - candidate));
  at.set(step.slopes, by_reset, by_keep, by_candidate * reset, by_candidate);
  at.set(step.by_state, by_hidden * keep);
}

template <typename T, typename At>
LATHE_INLINE void simple_forward(const Cell<T>& cell, const ForwardStep<T>& step, At at) {
  const Vector<T> hidden = activate(cell.activation, gate_sum(cell, step, at, 0));
  at.set(step.state, hidden);
  at.set(step.output, hidden);
  if (step.tape != nullptr) {
    at.set(step.tape, hidden);
  }
}

template <typename T, typename At>
LATHE_INLINE void simple_backward(const Cell<T>& cell, const BackwardStep<T>& step, At at) {
  const Vector<T> by_hidden = at.of(step.by_output) + at.of(step.by_state);
  at.set(step.slopes, through(cell.activation, at.of(step.tape), by_hidden));
  at.set(step.by_state, Vector<T>{});
}

// The arguments are copied, so that no store can be taken to change them.
template <typename T>
void step_forward(const Cell<T>& given_cell, const ForwardStep<T>& given_step) {
  const Cell<T> cell = given_cell;
  const ForwardStep<T> step = given_step;
  for_each_part<T>(
      cell.units, [&](auto at) __attribute__((always_inline)) {
        if (cell.kind == CellKind::kLstm) {
          lstm_forward(cell, step, at);
        } else if (cell.kind == CellKind::kGru) {
          gru_forward(cell, step, at);
        } else {
          simple_forward(cell, step, at);
        }
      });
}

template <typename T>
void step_backward(const Cell<T>& given_cell, const BackwardStep<T>& given_step) {
  const Cell<T> cell = given_cell;
  const BackwardStep<T> step = given_step;
  for_each_part<T>(
      cell.units, [&](auto at) __attribute__((always_inline)) {
        if (cell.kind == CellKind::kLstm) {
          lstm_backward(cell, step, at);
        } else if (cell.kind == CellKind::kGru) {
          gru_backward(cell, step, at);
        } else {
          simple_backward(cell, step, at);
        }
      });
}

}  // namespace lathe::LATHE_ISA
