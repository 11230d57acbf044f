#include "algorithms/update_coding.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>

#include "algorithms/bit_stream.h"
#include "runtime/subnormals.h"

namespace lathe {
namespace {

constexpr uint32_t kVersion = 1;
enum Form : uint8_t { kAllValues, kRoundedValues, kSomeValues };

// The longest update sends every value, at 33 bits each.
constexpr int64_t kMostBytesOfValue = 5;
constexpr int64_t kMostBytesOfSegment = 8;

constexpr uint32_t kMostDoublings = 7;
constexpr size_t kSampleSize = 1024;
constexpr float kLeastThreshold = 1e-30F;
// The most by which an adaptive threshold is multiplied or divided in one step.
constexpr double kMostAdaptation = 1.25;

void check_segments(std::span<const Segment> segments, size_t size) {
  for (const auto& [offset, length] : segments) {
    const bool is_sound =
        offset >= 0 && length > 0 && length <= std::numeric_limits<int32_t>::max();
    if (!is_sound || offset > static_cast<int64_t>(size) - length) {
      refuse("segments within " + std::to_string(size) + " values",
             std::to_string(length) + " from " + std::to_string(offset));
    }
  }
}

template <typename Value>
std::span<Value> part(std::span<Value> values, Segment segment) {
  return values.subspan(segment.offset, segment.length);
}

int bits_for(size_t value) {
  return 64 - std::countl_zero(uint64_t{value});
}

// The Rice parameter, which both sides work out from the mean gap.
int low_bits_of_gaps(size_t length, size_t count) {
  return std::max(bits_for(length / count) - 1, 0);
}

Form form_of(Encoding encoding) {
  return encoding == Encoding::kTopK ? kSomeValues : kRoundedValues;
}

uint8_t header_of(Form form) {
  return (kVersion << 4) | form;
}

std::vector<uint8_t> encode_dense(std::span<const Segment> segments, std::span<const float> values,
                                  float scale) {
  size_t count = 0;
  for (const Segment segment : segments) {
    count += segment.length;
  }
  std::vector<uint8_t> bytes(1 + count * sizeof(float), header_of(kAllValues));
  uint8_t* next = bytes.data() + 1;
  for (const Segment segment : segments) {
    for (const float value : part(values, segment)) {
      const float scaled = scale * value;
      std::memcpy(next, &scaled, sizeof scaled);
      next += sizeof scaled;
    }
  }
  return bytes;
}

// Returns whether all sums are finite.
bool accumulate(std::span<const float> gradients, float scale, std::span<float> residual) {
  uint32_t overflows = 0;
  for (size_t index = 0; index < residual.size(); ++index) {
    const float sum = residual[index] + scale * gradients[index];
    residual[index] = sum;
    overflows |= std::abs(sum) <= std::numeric_limits<float>::max() ? 0 : 1;
  }
  return overflows == 0;
}

size_t wanted_of(size_t length, double density) {
  return static_cast<size_t>(std::ceil(static_cast<double>(length) * density));
}

// The least magnitude among the largest `density` of the values, or of `most` of them.
float quantile(std::span<const float> values, double density, size_t most, uint64_t step) {
  std::vector<float> sample(std::min(values.size(), most));
  // Steps of the golden ratio do not fall in with the rows of a matrix, as a fixed stride would.
  auto phase = static_cast<uint32_t>(step * sample.size()) * 0x9E3779B9U;
  for (size_t index = 0; index < sample.size(); ++index, phase += 0x9E3779B9U) {
    const size_t place = values.size() <= most ? index : (phase * uint64_t{values.size()}) >> 32;
    sample[index] = std::abs(values[place]);
  }
  const auto last = sample.begin() + static_cast<ptrdiff_t>(wanted_of(sample.size(), density) - 1);
  std::nth_element(sample.begin(), last, sample.end(), std::greater<>());
  return std::max(*last, kLeastThreshold);
}

std::span<uint32_t> places_reaching(std::span<const float> values, float threshold,
                                    std::span<uint32_t> room) {
  size_t count = 0;
  for (uint32_t place = 0; place < values.size(); ++place) {
    room[count] = place;
    count += std::abs(values[place]) >= threshold ? 1 : 0;
  }
  return room.first(count);
}

// Of the values that equal the threshold, keeps only the first that there is room for.
std::span<uint32_t> without_ties(std::span<const float> values, float threshold, size_t most,
                                 std::span<uint32_t> places) {
  size_t spare = places.size() - std::min(most, places.size());
  size_t first = places.size();
  for (size_t index = places.size(); index-- > 0;) {
    if (spare > 0 && std::abs(values[places[index]]) == threshold) {
      --spare;
    } else {
      places[--first] = places[index];
    }
  }
  return places.subspan(first);
}

std::span<uint32_t> choose(const EncoderSetup& setup, std::span<const float> values, uint64_t step,
                           float& threshold, std::span<uint32_t> room) {
  const size_t wanted = wanted_of(values.size(), setup.density);
  if (setup.encoding == Encoding::kTopK) {
    threshold = quantile(values, setup.density, values.size(), step);
    return without_ties(values, threshold, wanted, places_reaching(values, threshold, room));
  }
  if (setup.encoding == Encoding::kTargetSparsity) {
    threshold = quantile(values, setup.density, kSampleSize, step);
  }
  const std::span<uint32_t> places = places_reaching(values, threshold, room);
  if (setup.encoding == Encoding::kAdaptive) {
    const double excess = static_cast<double>(places.size()) / static_cast<double>(wanted) - 1;
    const double factor = std::min(1 + (1 - 1 / kMostAdaptation) * excess, kMostAdaptation);
    threshold = std::max(static_cast<float>(threshold * factor), kLeastThreshold);
  }
  return places;
}

// The least magnitude that is sent, as the upper half of a float32. Most values lie just above the
// threshold, unless that is far too low for them.
uint32_t unit_of(std::span<const float> values, std::span<const uint32_t> places, float threshold) {
  double sum = 0;
  for (const uint32_t place : places) {
    sum += std::abs(values[place]);
  }
  const auto mean = static_cast<float>(sum / static_cast<double>(places.size()));
  const float unit = std::clamp(1.25F * threshold, mean / 2, mean);
  return std::bit_cast<uint32_t>(unit) >> 16;
}

// A float's bits rise with its logarithm, by 2^23 for each doubling.
uint32_t doublings_to(uint32_t unit, float value) {
  const int64_t above = int64_t{std::bit_cast<uint32_t>(std::abs(value))} - (unit << 16);
  return std::clamp<int64_t>((above + (1 << 22)) >> 23, 0, kMostDoublings);
}

float value_of(uint32_t unit, uint32_t doublings, uint32_t sign) {
  return std::bit_cast<float>(((unit << 16) + (doublings << 23)) | (sign << 31));
}

// The writer goes in and out by value, which lets it stay in registers.
BitWriter write_segment(const EncoderSetup& setup, float threshold,
                        std::span<const uint32_t> places, std::span<float> residual,
                        BitWriter writer) {
  writer.write(places.size(), bits_for(residual.size()));
  if (places.empty()) {
    return writer;
  }
  const bool is_rounded = form_of(setup.encoding) == kRoundedValues;
  const uint32_t unit = unit_of(residual, places, threshold);
  if (is_rounded) {
    writer.write(unit, 15);
  }
  const float limit = setup.residual_clip > 0 ? setup.residual_clip * value_of(unit, 0, 0)
                                              : std::numeric_limits<float>::max();
  const int low_bits = low_bits_of_gaps(residual.size(), places.size());
  uint32_t next = 0;
  for (const uint32_t place : places) {
    const uint32_t gap = place - next;
    next = place + 1;
    writer.write_unary(gap >> low_bits);
    writer.write(gap & ((1U << low_bits) - 1), low_bits);
    const float value = residual[place];
    if (is_rounded) {
      const uint32_t doublings = doublings_to(unit, value);
      const uint32_t sign = std::signbit(value) ? 1 : 0;
      writer.write((1 + 2 * sign) << doublings, static_cast<int>(doublings) + 2);
      const float rest = value - value_of(unit, doublings, sign);
      residual[place] = std::min(std::max(rest, -limit), limit);
    } else {
      writer.write(std::bit_cast<uint32_t>(value), 32);
      residual[place] = 0;
    }
  }
  return writer;
}

float read_rounded(uint32_t unit, BitReader& reader) {
  const uint64_t doublings = reader.read_unary();
  if (doublings > kMostDoublings) {
    throw DataError("an update has a value beyond the largest step");
  }
  return value_of(unit, doublings, reader.read(1));
}

void add_segment(Form form, BitReader& reader, float scale, std::span<float> total) {
  const size_t count = reader.read(bits_for(total.size()));
  if (count > total.size()) {
    throw DataError("an update has more values than its segment");
  }
  if (count == 0) {
    return;
  }
  const uint32_t unit = form == kRoundedValues ? reader.read(15) : 0;
  const int low_bits = low_bits_of_gaps(total.size(), count);
  uint64_t place = 0;
  for (size_t index = 0; index < count; ++index, ++place) {
    place += std::min<uint64_t>(reader.read_unary(), total.size()) << low_bits;
    place += reader.read(low_bits);
    if (place >= total.size()) {
      throw DataError("an update has a place outside its segment");
    }
    const float value =
        form == kRoundedValues ? read_rounded(unit, reader) : std::bit_cast<float>(reader.read(32));
    total[place] += scale * value;
  }
}

void add_dense(std::span<const uint8_t> bytes, std::span<const Segment> segments, float scale,
               std::span<float> total) {
  for (const Segment segment : segments) {
    if (bytes.size() < segment.length * sizeof(float)) {
      throw DataError("a dense update is too short");
    }
    const uint8_t* next = bytes.data();
    for (float& sum : part(total, segment)) {
      float value = 0;
      std::memcpy(&value, next, sizeof value);
      next += sizeof value;
      sum += scale * value;
    }
    bytes = bytes.subspan(segment.length * sizeof(float));
  }
  if (!bytes.empty()) {
    throw DataError("a dense update is too long");
  }
}

}  // namespace

std::vector<uint8_t> encode_update(const EncoderSetup& setup, std::span<const Segment> segments,
                                   std::span<const float> gradients, float scale, uint64_t step,
                                   EncoderState state) {
  const FlushSubnormals flushing;
  check_segments(segments, gradients.size());
  if (setup.encoding == Encoding::kDense) {
    return encode_dense(segments, gradients, scale);
  }
  if (state.residual.size() != gradients.size() || state.thresholds.size() != segments.size()) {
    refuse("a residual for each gradient and a threshold for each segment", "other counts");
  }
  const bool is_share = setup.density > 0 && setup.density <= 1;
  if (!is_share) {
    refuse("a density above 0 and at most 1", std::to_string(setup.density));
  }
  bool is_finite = true;
  size_t longest = 0;
  size_t most_bytes = 1 + sizeof(uint64_t);
  for (const Segment segment : segments) {
    is_finite &= accumulate(part(gradients, segment), scale, part(state.residual, segment));
    longest = std::max<size_t>(longest, segment.length);
    most_bytes += kMostBytesOfSegment + kMostBytesOfValue * segment.length;
  }
  if (!is_finite) {
    std::vector<uint8_t> bytes = encode_dense(segments, state.residual, 1);
    std::ranges::fill(state.residual, 0.0F);
    return bytes;
  }

  // Left uninitialised, since little of it is used.
  const std::unique_ptr<uint8_t[]> bytes(new uint8_t[most_bytes]);
  const std::unique_ptr<uint32_t[]> room(new uint32_t[longest]);
  BitWriter writer(bytes.get());
  writer.write(header_of(form_of(setup.encoding)), 8);
  for (size_t index = 0; index < segments.size(); ++index) {
    const std::span<float> residual = part(state.residual, segments[index]);
    const auto places =
        choose(setup, residual, step, state.thresholds[index], {room.get(), longest});
    writer = write_segment(setup, state.thresholds[index], places, residual, writer);
  }
  return {bytes.get(), writer.end()};
}

void add_update(std::span<const uint8_t> bytes, std::span<const Segment> segments, float scale,
                std::span<float> total) {
  const FlushSubnormals flushing;
  check_segments(segments, total.size());
  BitReader reader(bytes);
  const uint32_t form = reader.read(4);
  if (reader.read(4) != kVersion || form > kSomeValues) {
    throw DataError("an update has an unknown version or form");
  }
  if (form == kAllValues) {
    add_dense(bytes.subspan(1), segments, scale, total);
    return;
  }
  for (const Segment segment : segments) {
    add_segment(static_cast<Form>(form), reader, scale, part(total, segment));
  }
  if (!reader.is_done()) {
    throw DataError("an update goes on after its last segment");
  }
}

}  // namespace lathe
