#include "kernels/simd/routines.h"

#include "kernels/simd/cells.h"
#include "kernels/simd/elements.h"
#include "kernels/simd/embedding_steps.h"
#include "kernels/simd/gemm.h"
#include "kernels/simd/narrow.h"
#include "kernels/simd/reductions.h"
#include "kernels/simd/threefry.h"
#include "kernels/simd/windows.h"

#define LATHE_QUOTE(name) #name
#define LATHE_NAME_OF(name) LATHE_QUOTE(name)

namespace lathe::LATHE_ISA {
namespace {

void random_words(uint32_t key_low, uint32_t key_high, uint64_t first_block, int64_t blocks,
                  uint32_t* out) {
  constexpr uint32_t kLaneNumbers[kWidestLanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                   8, 9, 10, 11, 12, 13, 14, 15};
  for (int64_t block = 0; block < blocks; ++block, out += kRandomBlockWords) {
    const uint64_t counter = (first_block + block) * kWidestLanes;
    for (int64_t lane = 0; lane < kWidestLanes; lane += kLanes<uint32_t>) {
      Words low = load(kLaneNumbers + lane) + static_cast<uint32_t>(counter);
      Words high = splat(static_cast<uint32_t>(counter >> 32));
      threefry(key_low, key_high, low, high);
      store(out + lane, low);
      store(out + kWidestLanes + lane, high);
    }
  }
}

template <typename T>
constexpr TypedRoutines<T> kTyped = {
    .lanes = kLanes<T>,
    .panel_columns = kPanelColumns<T>,
    .gemm = &gemm<T>,
    .pack_panels = &pack_panels<T>,
    .multiply_panels = &multiply_panels<T, Matrix<const T>>,
    .multiply_indexed = &multiply_panels<T, IndexedMatrix<const T>>,
    .windows = kWindowRoutines<T>,
    .step_forward = &step_forward<T>,
    .step_backward = &step_backward<T>,
    .reduce_row = &reduce_row<T>,
    .reduce_columns = &reduce_columns<T>,
    .centred_sums = &centred_sums<T>,
};

#ifdef __AVX512F__
constexpr const Routines* kHalfWidth = &avx2::kRoutines;
#else
constexpr const Routines* kHalfWidth = nullptr;
#endif

}  // namespace

constinit const Routines kRoutines = {LATHE_NAME_OF(LATHE_ISA), kTyped<float>, kTyped<double>,
                                      &find_element_routine,    &run_narrow,   &random_words,
                                      &kEmbeddingRoutines,      kHalfWidth};

}  // namespace lathe::LATHE_ISA
