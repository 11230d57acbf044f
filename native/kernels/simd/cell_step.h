#pragma once

// One step of one series in a recurrent layer. Each part named below is `units` values long.
//
//   cell    gates        state   extra                    tape               slopes
//   lstm    i, f, g, o   h, c    peepholes i, f, o; or 0  i, f, g, o, old c  i, f, g, o
//   gru     r, z, n      h       n's recurrent bias       r, z, n, m, old h  r, z, m, n
//   simple  h            h       nothing                  h                  h
//
// m is the recurrent part of n, before r scales it. The first slopes, as many as there are gates,
// are those by the recurrent product.

#include <cstdint>

namespace lathe {

enum class CellKind { kLstm, kGru, kSimple };
// Each has a derivative that follows from its result.
enum class CellActivation { kTanh, kRelu, kSigmoid, kSoftsign, kIdentity };

template <typename T>
struct Cell {
  CellKind kind;
  CellActivation activation;
  int64_t units;
  const T* bias;
  // Null if there is none.
  const T* extra;
};

template <typename T>
struct ForwardStep {
  const T* from_input;
  const T* from_state;
  // Updated in place.
  T* state;
  T* output;
  // Null unless training.
  T* tape;
};

template <typename T>
struct BackwardStep {
  const T* by_output;
  const T* tape;
  // Comes as the gradient by this step's state. Leaves as that by the one before, less what passes
  // through the recurrent product.
  T* by_state;
  T* slopes;
};

}  // namespace lathe
