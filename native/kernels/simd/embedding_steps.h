#pragma once

// What Word2Vec and Doc2Vec need from vector code. Every row holds `width` values, a multiple of
// 16. Element i of a dot product goes to lane i % 16, and lane i then takes lanes i + 8, 4, 2
// and 1.

#include <cstdint>

namespace lathe {

constexpr int kMostStepInputs = 16;
// Twice this many registers, and two more, must fit in AVX2's sixteen.
constexpr int kMostStepTargets = 6;
constexpr int kLossLanes = 16;

// One step of logistic regression on every pair of an input and a target. Rows may repeat.
struct EmbeddingStep {
  float* const* inputs;
  int input_count;
  float* const* targets;
  // For each target: 1 to raise its scores, and -1 to lower them.
  const float* signs;
  int target_count;
  int64_t width;
  float rate;
  // Whether the targets change too. If so, the losses are added to `losses` [kLossLanes].
  bool moves_targets;
  float* losses;
};

struct EmbeddingRoutines {
  void (*step)(const EmbeddingStep& step);
  void (*average)(float* const* rows, int count, int64_t width, float* mean);
  // Adds `after - before` to each row.
  void (*add_change)(const float* before, const float* after, float* const* rows, int count,
                     int64_t width);
  // Moves `row` by the changes that its copies have had. Unrelated changes add up. Those that agree
  // would overshoot if added, so the step shrinks towards their mean as they come to point one way.
  void (*merge)(float* row, const float* const* copies, int count, int64_t width);
};

#ifdef LATHE_VECTOR_BYTES
namespace LATHE_ISA {
extern const EmbeddingRoutines kEmbeddingRoutines;
}
#endif

}  // namespace lathe
