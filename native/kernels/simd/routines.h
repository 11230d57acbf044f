#pragma once

// What the kernels need from vector code. routines.cpp is compiled once per instruction set, and
// every set gives the same bits.
//
// This folder uses nothing inline from the standard library: the linker would keep one copy of such
// a function, perhaps the one with instructions that the processor lacks.

#include <cstddef>
#include <cstdint>

namespace lathe {

// No register holds more float32 lanes, and reductions use this many on every instruction set.
constexpr int64_t kWidestLanes = 16;

// Element i is data[i & mask]. A mask of 0 repeats one register's worth of equal values.
template <typename T>
struct Stream {
  const T* data;
  int64_t mask;
};

// Computes `count` elements, a multiple of the register width. `out` may be an operand's data.
template <typename T>
using ElementRoutine = void (*)(T* out, const Stream<T>& first, const Stream<T>& second,
                                const Stream<T>& third, int64_t count);

template <typename T>
struct Matrix {
  T* data;
  int64_t row_stride;
  int64_t column_stride;
};

// product [rows, columns] = left [rows, depth] × right [depth, columns]. The product's column
// stride is 1.
template <typename T>
struct GemmBlock {
  Matrix<const T> left;
  Matrix<const T> right;
  Matrix<T> product;
  int64_t rows;
  int64_t columns;
  int64_t depth;
};

// A block is multiplied in slices of at most this depth, so that a packed panel stays in L1.
constexpr int64_t kGemmSliceDepth = 256;

enum class Reduction { kSum, kProduct, kMaximum, kMinimum };

template <typename T>
struct TypedRoutines {
  int64_t lanes;
  int64_t tile_rows;
  int64_t tile_columns;
  // `scratch` holds a slice of both operands, each rounded up to whole tiles.
  void (*gemm)(const GemmBlock<T>& block, T* scratch);
  // Element i goes to lane i % 16, in rising order. Lane i then takes lanes i + 8, 4, 2 and 1.
  T (*reduce_row)(Reduction reduction, const T* row, int64_t count);
  // Reduces each column of a matrix, from the first row down.
  void (*reduce_columns)(Reduction reduction, Matrix<const T> input, int64_t rows, int64_t columns,
                         T* out);
};

// Random words come in blocks: both halves of 16 counters.
constexpr int64_t kRandomBlockWords = 2 * kWidestLanes;

struct Routines {
  const char* name;
  TypedRoutines<float> float32;
  TypedRoutines<double> float64;
  // Null for an op that has no vector form.
  ElementRoutine<float> (*find_element_routine)(const char* op);
  void (*random_words)(uint32_t key_low, uint32_t key_high, uint64_t first_block, int64_t blocks,
                       uint32_t* out);
};

namespace portable {
extern const Routines kRoutines;
}
namespace avx2 {
extern const Routines kRoutines;
}
namespace avx512 {
extern const Routines kRoutines;
}
namespace wide {
extern const Routines kRoutines;
}

}  // namespace lathe
