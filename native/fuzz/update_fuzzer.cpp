// The gradient decoder takes whatever the encoder writes. Other bytes it takes or refuses, and it
// never writes outside the segments.

#include <algorithm>
#include <cmath>

#include "algorithms/update_coding.h"
#include "fuzz/choices.h"
#include "fuzz/require.h"
#include "runtime/error.h"

namespace lathe::fuzz {
namespace {

constexpr float kUntouched = 7;

// Before each segment lies one value that belongs to none.
std::vector<Segment> choose_segments(Choices& choices) {
  std::vector<Segment> segments(choices.between(1, 3));
  int64_t end = 0;
  for (Segment& segment : segments) {
    segment = {end + 1, choices.between(1, 70)};
    end = segment.offset + segment.length;
  }
  return segments;
}

size_t size_of(std::span<const Segment> segments) {
  return segments.back().offset + segments.back().length;
}

bool decodes(std::span<const uint8_t> bytes, std::span<const Segment> segments) {
  std::vector<float> total(size_of(segments), kUntouched);
  bool is_taken = true;
  try {
    add_update(bytes, segments, 1, total);
  } catch (const DataError&) {
    is_taken = false;
  }
  for (const Segment segment : segments) {
    require(total[segment.offset - 1] == kUntouched, "only segments are written");
  }
  return is_taken;
}

std::vector<uint8_t> encode(std::span<const Segment> segments, Choices& choices) {
  const EncoderSetup setup{static_cast<Encoding>(choices.between(0, 4)),
                           static_cast<double>(choices.between(1, 100)) / 100,
                           static_cast<float>(choices.between(0, 3))};
  const int64_t exponent = choices.between(-130, 120);
  std::vector<float> gradients(size_of(segments));
  for (float& gradient : gradients) {
    gradient = std::ldexp(static_cast<float>(choices.between(-127, 127)),
                          static_cast<int>(exponent + choices.between(0, 3)));
  }
  std::vector<float> residual(gradients.size());
  std::vector<float> thresholds(segments.size(), 1e-3F);
  return encode_update(setup, segments, gradients, 1, 0, {residual, thresholds});
}

void decode(std::span<const uint8_t> bytes) {
  Choices choices(bytes);
  const std::vector<Segment> segments = choose_segments(choices);
  decodes(bytes.subspan(std::min(bytes.size(), segments.size() + 1)), segments);

  std::vector<uint8_t> update = encode(segments, choices);
  require(decodes(update, segments), "the encoder's bytes are an update");
  for (int64_t left = choices.between(1, 3); left > 0; --left) {
    choices.among(update) ^= choices.between(1, 255);
    decodes(update, segments);
  }
}

}  // namespace
}  // namespace lathe::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lathe::fuzz::decode({data, size});
  return 0;
}
