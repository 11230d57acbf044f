#include <algorithm>
#include <array>
#include <cstdlib>

#include "kernels/catalogue.h"

namespace lathe {
namespace {

// A byte times weights that sum to about 2^22 fits 32 bits.
constexpr int kWeightBits = 22;
constexpr uint32_t kHalf = uint32_t{1} << (kWeightBits - 1);
constexpr int64_t kLongestSide = int64_t{1} << 16;
constexpr int64_t kSumBlock = 256;

// The consecutive input pixels that make one output pixel.
struct Taps {
  int64_t first = 0;
  std::vector<uint32_t> weights;
};

// Positions count in units of 1 / (2 * to) of an input pixel, which makes every centre whole.
Taps triangle_taps(int64_t from, int64_t to, int64_t output) {
  const int64_t centre = ((2 * output) + 1) * from;
  const int64_t radius = 2 * std::max(from, to);
  const int64_t first = std::max<int64_t>(0, (centre - radius + to) / (2 * to));
  std::vector<int64_t> heights;
  int64_t total = 0;
  for (int64_t input = first; input < from; ++input) {
    const int64_t position = ((2 * input) + 1) * to;
    if (position >= centre + radius) {
      break;
    }
    heights.push_back(std::max<int64_t>(0, radius - std::abs(position - centre)));
    total += heights.back();
  }
  total = std::max<int64_t>(total, 1);
  Taps taps{first, {}};
  for (const int64_t height : heights) {
    taps.weights.push_back(static_cast<uint32_t>(((height << kWeightBits) + (total / 2)) / total));
  }
  return taps;
}

std::vector<Taps> axis_taps(int64_t from, int64_t to) {
  std::vector<Taps> taps;
  taps.reserve(to);
  for (int64_t output = 0; output < to; ++output) {
    taps.push_back(triangle_taps(from, to, output));
  }
  return taps;
}

uint8_t to_byte(uint32_t sum) {
  return static_cast<uint8_t>(std::min<uint32_t>(sum >> kWeightBits, 255));
}

void resample_row(const uint8_t* row, const std::vector<Taps>& axis, int64_t channels,
                  uint8_t* out) {
  for (const Taps& taps : axis) {
    for (int64_t channel = 0; channel < channels; ++channel) {
      uint32_t sum = kHalf;
      int64_t offset = (taps.first * channels) + channel;
      for (const uint32_t weight : taps.weights) {
        sum += weight * row[offset];
        offset += channels;
      }
      *out++ = to_byte(sum);
    }
  }
}

void blend_rows(const uint8_t* rows, const Taps& taps, int64_t length, uint8_t* out) {
  for (int64_t start = 0; start < length; start += kSumBlock) {
    const int64_t size = std::min(kSumBlock, length - start);
    std::array<uint32_t, kSumBlock> sums{};
    int64_t offset = (taps.first * length) + start;
    for (const uint32_t weight : taps.weights) {
      for (int64_t index = 0; index < size; ++index) {
        sums[index] += weight * rows[offset + index];
      }
      offset += length;
    }
    for (int64_t index = 0; index < size; ++index) {
      out[start + index] = to_byte(sums[index] + kHalf);
    }
  }
}

void expect_image(const View& view, const char* role) {
  expect_rank(view, role, 3);
  expect_dense(view, role, DType::kUint8, view.shape);
  if (view.count() == 0 || std::max(view.shape[0], view.shape[1]) > kLongestSide) {
    refuse("an image with sides from 1 to 65536", view.describe());
  }
}

}  // namespace

std::unique_ptr<Step> plan_resize_image(KernelCall& call) {
  call.expect_counts(1, 2);
  const View& input = call.inputs[0];
  const View& output = call.outputs[0];
  expect_image(input, "the image");
  expect_image(output, "the output");
  const int64_t height = input.shape[0];
  const int64_t channels = input.shape[2];
  expect_dense(output, "the output", DType::kUint8, {output.shape[0], output.shape[1], channels});
  expect_dense(call.outputs[1], "the scratch", DType::kUint8, {height, output.shape[1], channels});

  const auto* const source = input.as<uint8_t>();
  auto* const target = output.as<uint8_t>();
  auto* const scratch = call.outputs[1].as<uint8_t>();
  const int64_t source_row = input.shape[1] * channels;
  const int64_t target_row = output.shape[1] * channels;
  return make_step([=, across = axis_taps(input.shape[1], output.shape[1]),
                    down = axis_taps(height, output.shape[0])](TaskPool&) {
    for (int64_t row = 0; row < height; ++row) {
      resample_row(source + (row * source_row), across, channels, scratch + (row * target_row));
    }
    uint8_t* out = target;
    for (const Taps& taps : down) {
      blend_rows(scratch, taps, target_row, out);
      out += target_row;
    }
  });
}

}  // namespace lathe
