#pragma once

// Gradients as the bytes that workers send each other. docs/gradient-sharing.md gives the format.

#include <cstdint>
#include <span>
#include <vector>

namespace lathe {

// A run of the flat gradient buffer that has a threshold of its own.
struct Segment {
  int64_t offset = 0;
  int64_t length = 0;
};

enum class Encoding : uint8_t {
  kDense,
  // The values that reach a fixed threshold, each rounded to a unit times a power of two.
  kFixed,
  // The same, with a threshold that moves a little at each step, towards the density.
  kAdaptive,
  // The same, with the threshold that gives the density at this step, judged from a sample.
  kTargetSparsity,
  // The largest values themselves.
  kTopK,
};

struct EncoderSetup {
  Encoding encoding = Encoding::kDense;
  // The share of each segment to send, in (0, 1].
  double density = 1;
  // What is left of a rounded value is cut to this many units. 0 cuts nothing.
  float residual_clip = 0;
};

// What lasts from step to step.
struct EncoderState {
  // As long as the gradients: all that has not been sent yet. Dense encoding needs none.
  std::span<float> residual;
  // One for each segment.
  std::span<float> thresholds;
};

// Adds scale * gradients to the residual, and takes from it what the bytes say. The step picks the
// sample. If a value is not finite, the update is dense, so that every worker comes to see it.
std::vector<uint8_t> encode_update(const EncoderSetup& setup, std::span<const Segment> segments,
                                   std::span<const float> gradients, float scale, uint64_t step,
                                   EncoderState state);

// Adds scale * update to `total`. Throws a DataError if the bytes are not an update of these
// segments; part of it may have been added by then, but nothing outside the segments is touched.
void add_update(std::span<const uint8_t> bytes, std::span<const Segment> segments, float scale,
                std::span<float> total);

}  // namespace lathe
