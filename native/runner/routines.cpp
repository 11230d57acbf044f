// The part of kernels/simd/routines.cpp that predictions need. An export compiles it for each
// instruction set, and turns on the groups that its graphs use.

#include "kernels/simd/routines.h"

#include "kernels/simd/cells.h"
#include "kernels/simd/elements.h"
#include "kernels/simd/gemm.h"
#include "kernels/simd/narrow.h"
#include "kernels/simd/reductions.h"
#include "kernels/simd/windows.h"

#define LATHE_QUOTE(name) #name
#define LATHE_NAME_OF(name) LATHE_QUOTE(name)

namespace lathe::LATHE_ISA {
namespace {

template <typename T, bool kIsUsed>
constexpr TypedRoutines<T> typed_routines() {
  TypedRoutines<T> typed{};
  typed.lanes = kLanes<T>;
  typed.panel_columns = kPanelColumns<T>;
  if constexpr (kIsUsed) {
    typed.gemm = &gemm<T>;
    typed.pack_panels = &pack_panels<T>;
    typed.multiply_panels = &multiply_panels<T, Matrix<const T>>;
    typed.reduce_row = &reduce_row<T>;
    typed.reduce_columns = &reduce_columns<T>;
    typed.centred_sums = &centred_sums<T>;
#if LATHE_WITH_WINDOWS
    typed.multiply_indexed = &multiply_panels<T, IndexedMatrix<const T>>;
    typed.windows = kWindowRoutines<T>;
#endif
#if LATHE_WITH_CELLS
    typed.step_forward = &step_forward<T>;
#endif
  }
  return typed;
}

#ifdef __AVX512F__
constexpr const Routines* kHalfWidth = &avx2::kRoutines;
#else
constexpr const Routines* kHalfWidth = nullptr;
#endif

}  // namespace

constinit const Routines kRoutines = {
    .name = LATHE_NAME_OF(LATHE_ISA),
    .float32 = typed_routines<float, true>(),
    .float64 = typed_routines<double, LATHE_WITH_FLOAT64 != 0>(),
    .find_element_routine = &find_element_routine,
    .run_narrow = &run_narrow,
    .random_words = nullptr,
    .embedding = nullptr,
    .half_width = kHalfWidth,
};

}  // namespace lathe::LATHE_ISA
