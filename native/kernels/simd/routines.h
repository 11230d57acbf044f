#pragma once

// What the kernels need from vector code. routines.cpp is compiled once per instruction set, and
// every set gives the same bits.
//
// This folder uses nothing inline from the standard library: the linker would keep one copy of such
// a function, perhaps the one with instructions that the processor lacks.

#include <cstddef>
#include <cstdint>

#include "kernels/simd/cell_step.h"

namespace lathe {

// No register holds more float32 lanes, and reductions use this many on every instruction set.
constexpr int64_t kWidestLanes = 16;

// Element i is data[i & mask]. A mask of 0 repeats one register's worth of equal values.
template <typename T>
struct Stream {
  const T* data;
  int64_t mask;
};

constexpr int64_t kEveryElement = -1;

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

// Products go through depth in slices of at most this, so that a slice of panels stays in L2.
constexpr int64_t kGemmSliceDepth = 512;
// Rows advance in strips of this many, which is a whole number of tiles of every shape.
constexpr int64_t kStripRows = 24;
// A column-major left operand is packed this many rows at a time, which is whole cache lines.
constexpr int64_t kPackedRows = 4 * kStripRows;
// A multiple of this many columns is a whole number of panels on every instruction set.
constexpr int64_t kWidestPanel = 64;

// Element (i, j) is data[rows[i] + columns[j]]. It makes a matrix of an image's patches.
template <typename T>
struct IndexedMatrix {
  T* data;
  const int64_t* rows;
  const int64_t* columns;
};

// product [rows, columns] = left [rows, depth] × what `pack_panels` made of [depth, columns].
template <typename T, typename Left>
struct PanelProduct {
  Left left;
  const T* panels;
  Matrix<T> product;
  int64_t rows;
  int64_t columns;
  int64_t depth;
  // The sums go on from what the product holds, instead of from zero.
  bool resumes;
};

// Windows over pixels of `channels` values. A window is a row of `pixels`, and a tap a column.
template <typename T>
struct Windows {
  IndexedMatrix<T> pixels;
  int64_t count;
  int64_t taps;
  int64_t channels;
};

// In these, values by window are [count, channels], and weights [taps, channels]. Each pixel and
// each sum takes its terms by rising window, and then by rising tap.
template <typename T>
struct WindowRoutines {
  // Also gives the first tap that holds the largest value.
  void (*take_largest)(const Windows<T>& windows, T* largest, T* taps);
  void (*pick)(const Windows<T>& windows, const T* taps, T* picked);
  // Adds each value to the pixel at its tap. Unless `adds`, the other taps' pixels become zero.
  void (*spread)(const Windows<T>& windows, const T* taps, const T* values, bool adds);
  void (*filter)(const Windows<T>& windows, const T* weights, T* filtered);
  // These three add to the pixels or the sums.
  void (*filter_backward)(const Windows<T>& windows, const T* weights, const T* slopes);
  void (*filter_by_weights)(const Windows<T>& windows, const T* slopes, T* sums);
  // `patches` is [count, taps, channels]. Here the order is by tap first.
  void (*add_patches)(const Windows<T>& windows, const T* patches);
};

// A row-major matrix, and a value to take from each column. Null stands for zeros.
template <typename T>
struct Centred {
  const T* data;
  const T* centre;
};

enum class Reduction { kSum, kProduct, kMaximum, kMinimum };

template <typename T>
struct TypedRoutines {
  int64_t lanes;
  int64_t panel_columns;
  // `scratch` holds a slice of the right operand, in whole panels, and of kPackedRows of the left.
  void (*gemm)(const GemmBlock<T>& block, T* scratch);
  // `panels` holds depth times the columns, rounded up to whole registers. The panels from column
  // c on start at c * depth, if c is a multiple of `panel_columns`.
  void (*pack_panels)(Matrix<const T> right, int64_t depth, int64_t columns, T* panels);
  void (*multiply_panels)(const PanelProduct<T, Matrix<const T>>& product);
  void (*multiply_indexed)(const PanelProduct<T, IndexedMatrix<const T>>& product);
  WindowRoutines<T> windows;
  void (*step_forward)(const Cell<T>& cell, const ForwardStep<T>& step);
  void (*step_backward)(const Cell<T>& cell, const BackwardStep<T>& step);
  // Element i goes to lane i % 16, in rising order. Lane i then takes lanes i + 8, 4, 2 and 1.
  T (*reduce_row)(Reduction reduction, const T* row, int64_t count);
  // Reduces each column of a matrix, from the first row down.
  void (*reduce_columns)(Reduction reduction, Matrix<const T> input, int64_t rows, int64_t columns,
                         T* out);
  // With a and b each less its centre: the sums of a and of a * b, from the first row down.
  void (*centred_sums)(Centred<T> a, Centred<T> b, int64_t rows, int64_t columns, T* sums,
                       T* products);
};

// A matrix no wider than a register, and the slot that holds it with one register for each row.
struct NarrowPort {
  // The column stride is 1, or 0 for an input.
  Matrix<float> memory;
  float* slot;
  int64_t rows;
};

struct NarrowOp {
  ElementRoutine<float> routine;
  float* slot;
  Stream<float> operands[3];
};

template <typename Item>
struct List {
  const Item* first;
  const Item* last;
};

// An optional product, whose result goes to a slot, and then a chain of ops from slot to slot.
struct NarrowWork {
  int64_t rows;
  int64_t columns;
  int64_t depth;
  Matrix<const float> left;
  Matrix<const float> right;
  // Null if there is no product.
  float* product;
  // Room for the right operand, unless that is row-major.
  float* panel;
  List<NarrowPort> inputs;
  List<NarrowOp> ops;
  List<NarrowPort> outputs;
};

// Random words come in blocks: both halves of 16 counters.
constexpr int64_t kRandomBlockWords = 2 * kWidestLanes;

struct EmbeddingRoutines;

struct Routines {
  const char* name;
  TypedRoutines<float> float32;
  TypedRoutines<double> float64;
  // Null for an op that has no vector form.
  ElementRoutine<float> (*find_element_routine)(const char* op);
  void (*run_narrow)(const NarrowWork& work);
  void (*random_words)(uint32_t key_low, uint32_t key_high, uint64_t first_block, int64_t blocks,
                       uint32_t* out);
  const EmbeddingRoutines* embedding;
  // A set with registers of half the width that runs wherever this one does, or null.
  const Routines* half_width;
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
namespace neon {
extern const Routines kRoutines;
}
namespace wide {
extern const Routines kRoutines;
}

}  // namespace lathe
