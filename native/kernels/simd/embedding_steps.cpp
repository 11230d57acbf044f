#include "kernels/simd/embedding_steps.h"

#include "kernels/simd/functions.h"
#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {
namespace {

constexpr int64_t kRegister = kLanes<float>;
constexpr int64_t kSumLanes = 16;
constexpr int64_t kParts = kSumLanes / kRegister;
constexpr int kMostPairs = kMostStepInputs * kMostStepTargets;
// Keeps the loss of a hopeless pair finite.
constexpr float kLeastProbability = 1e-7F;
// Equal changes move a row this many times their mean. From 2 on, it could swing for ever.
constexpr float kLongestMerge = 1.75F;

template <int kBytes>
LATHE_INLINE float fold(typename VectorOf<float, kBytes>::Type lanes) {
  if constexpr (kBytes == 16) {
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]);
  } else {
    struct Halves {
      typename VectorOf<float, kBytes / 2>::Type low, high;
    };
    const auto halves = same_bits<Halves>(lanes);
    return fold<kBytes / 2>(halves.low + halves.high);
  }
}

// A sum in 16 lanes, whatever the register width.
struct LaneSums {
  Floats parts[kParts] = {};

  LATHE_INLINE void add_product(int64_t part, Floats left, Floats right) {
    parts[part] = fused(left, right, parts[part]);
  }

  LATHE_INLINE float total() {
    for (int64_t half = kParts / 2; half > 0; half /= 2) {
      for (int64_t part = 0; part < half; ++part) {
        parts[part] += parts[part + half];
      }
    }
    return fold<LATHE_VECTOR_BYTES>(parts[0]);
  }
};

// scores and signs are [inputs, kTargets].
template <int kTargets>
LATHE_INLINE void score_pairs(const EmbeddingStep& step, float* scores, float* signs) {
  for (int input = 0; input < step.input_count; ++input) {
    LaneSums sums[kTargets];
    for (int64_t first = 0; first < step.width; first += kSumLanes) {
#pragma GCC unroll 4
      for (int64_t part = 0; part < kParts; ++part) {
        const int64_t column = first + part * kRegister;
        const Floats value = load(step.inputs[input] + column);
#pragma GCC unroll 6
        for (int target = 0; target < kTargets; ++target) {
          sums[target].add_product(part, value, load(step.targets[target] + column));
        }
      }
    }
#pragma GCC unroll 6
    for (int target = 0; target < kTargets; ++target) {
      *scores++ = sums[target].total();
      *signs++ = step.signs[target];
    }
  }
}

// Replaces each score with how far its pair is to move.
LATHE_INLINE void weigh_errors(const EmbeddingStep& step, float* scores, const float* signs) {
  const int64_t pairs = int64_t{step.input_count} * step.target_count;
  for (int64_t first = 0; first < pairs; first += kRegister) {
    // Lanes past the last pair have no sign, and so no loss.
    const int64_t count = smaller(kRegister, pairs - first);
    const Floats sign = load_first(signs + first, count);
    const Floats miss = logistic(-sign * load_first(scores + first, count));
    store(scores + first, sign * miss * step.rate);
    if (step.moves_targets) {
      float* losses = step.losses + first % kLossLanes;
      const Floats hit = maximum(1.0F - miss, splat(kLeastProbability));
      store(losses, load(losses) - sign * sign * logarithm(hit));
    }
  }
}

template <int kTargets, bool kMovesTargets>
LATHE_INLINE void move_rows(const EmbeddingStep& step, const float* errors) {
  const int input_count = step.input_count;
  for (int64_t column = 0; column < step.width; column += kRegister) {
    Floats targets[kTargets];
    Floats changes[kTargets] = {};
#pragma GCC unroll 6
    for (int target = 0; target < kTargets; ++target) {
      targets[target] = load(step.targets[target] + column);
    }
    const float* error = errors;
    for (int input = 0; input < input_count; ++input) {
      float* place = step.inputs[input] + column;
      const Floats before = load(place);
      Floats after = before;
#pragma GCC unroll 6
      for (int target = 0; target < kTargets; ++target) {
        const Floats factor = splat(*error++);
        after = fused(factor, targets[target], after);
        if constexpr (kMovesTargets) {
          changes[target] = fused(factor, before, changes[target]);
        }
      }
      store(place, after);
    }
    if constexpr (kMovesTargets) {
#pragma GCC unroll 6
      for (int target = 0; target < kTargets; ++target) {
        float* place = step.targets[target] + column;
        store(place, load(place) + changes[target]);
      }
    }
  }
}

template <int kTargets>
void take_step(const EmbeddingStep& step) {
  if constexpr (kTargets > 1) {
    if (step.target_count < kTargets) {
      take_step<kTargets - 1>(step);
      return;
    }
  }
  float errors[kMostPairs];
  float signs[kMostPairs];
  score_pairs<kTargets>(step, errors, signs);
  weigh_errors(step, errors, signs);
  if (step.moves_targets) {
    move_rows<kTargets, true>(step, errors);
  } else {
    move_rows<kTargets, false>(step, errors);
  }
}

void average(float* const* rows, int count, int64_t width, float* mean) {
  const float share = 1.0F / static_cast<float>(count);
  for (int64_t column = 0; column < width; column += kRegister) {
    Floats sum = {};
    for (int row = 0; row < count; ++row) {
      sum += load(rows[row] + column);
    }
    store(mean + column, sum * share);
  }
}

void add_change(const float* before, const float* after, float* const* rows, int count,
                int64_t width) {
  for (int64_t column = 0; column < width; column += kRegister) {
    const Floats change = load(after + column) - load(before + column);
    for (int row = 0; row < count; ++row) {
      store(rows[row] + column, load(rows[row] + column) + change);
    }
  }
}

void merge(float* row, const float* const* copies, int count, int64_t width) {
  LaneSums apart;
  LaneSums together;
  for (int64_t first = 0; first < width; first += kSumLanes) {
    for (int64_t part = 0; part < kParts; ++part) {
      const int64_t column = first + part * kRegister;
      Floats sum = {};
      for (int copy = 0; copy < count; ++copy) {
        const Floats change = load(copies[copy] + column) - load(row + column);
        apart.add_product(part, change, change);
        sum += change;
      }
      together.add_product(part, sum, sum);
    }
  }
  const float squares = kLongestMerge * apart.total();
  const float square_of_sum = together.total();
  const Floats share = splat(square_of_sum > squares ? squares / square_of_sum : 1.0F);
  for (int64_t column = 0; column < width; column += kRegister) {
    const Floats before = load(row + column);
    Floats sum = {};
    for (int copy = 0; copy < count; ++copy) {
      sum += load(copies[copy] + column) - before;
    }
    store(row + column, fused(share, sum, before));
  }
}

}  // namespace

constinit const EmbeddingRoutines kEmbeddingRoutines = {&take_step<kMostStepTargets>, &average,
                                                        &add_change, &merge};

}  // namespace lathe::LATHE_ISA
