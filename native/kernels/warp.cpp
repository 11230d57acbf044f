#include <algorithm>
#include <cstring>
#include <type_traits>

#include "kernels/catalogue.h"

namespace lathe {
namespace {

constexpr int64_t kLeastWarpedPerTask = 8000;
constexpr int64_t kMapEntries = 9;
// Float32 holds every pixel's distance from the centre exactly up to here.
constexpr int64_t kLongestWarpSide = int64_t{1} << 22;
// Positions are worked out for this many pixels at once, in a loop that the compiler vectorises.
constexpr int kRun = 64;

struct Frame {
  int64_t height;
  int64_t width;
  int64_t channels;
};

template <typename T>
T centre_of(int64_t size) {
  return static_cast<T>(size - 1) / 2;
}

// Moves a position into the image, and NaN to 0, so that no map can read outside it.
template <typename T>
T confine(T position, T last) {
  const T from_zero = position > 0 ? position : 0;
  return from_zero < last ? from_zero : last;
}

// For each pixel of a run: the source pixel above and to the left, and how far past it it lies.
template <typename T>
struct Positions {
  int32_t column[kRun];
  int32_t row[kRun];
  T across[kRun];
  T down[kRun];
};

template <typename T>
void locate(const Frame& frame, const T* map, int64_t row, int64_t first, int count,
            Positions<T>& __restrict positions) {
  const T centre_x = centre_of<T>(frame.width);
  const T centre_y = centre_of<T>(frame.height);
  const T y = static_cast<T>(row) - centre_y;
  const T first_x = static_cast<T>(first) - centre_x;
  const T base_x = map[1] * y + map[2];
  const T base_y = map[4] * y + map[5];
  const T base_depth = map[7] * y + map[8];
  for (int at = 0; at < count; ++at) {
    const T x = first_x + static_cast<T>(at);
    const T depth = map[6] * x + base_depth;
    positions.across[at] = confine((map[0] * x + base_x) / depth + centre_x, 2 * centre_x);
    positions.down[at] = confine((map[3] * x + base_y) / depth + centre_y, 2 * centre_y);
  }
  for (int at = 0; at < count; ++at) {
    positions.column[at] = static_cast<int32_t>(positions.across[at]);
    positions.row[at] = static_cast<int32_t>(positions.down[at]);
    positions.across[at] -= static_cast<T>(positions.column[at]);
    positions.down[at] -= static_cast<T>(positions.row[at]);
  }
}

// A color and one spare value, blended in one register.
using Quad = float __attribute__((vector_size(16)));

template <typename Value, typename T>
Value load(const T* source) {
  Value value;
  std::memcpy(&value, source, sizeof(value));
  return value;
}

// `Value` is one element or a Quad; each lane rounds as an element would.
template <typename Value, typename T>
void blend_pixel(const T* above, const T* below, int64_t right, T across, T down, T* out) {
  const auto along_row = [&](const T* left) {
    const auto start = load<Value>(left);
    return start + across * (load<Value>(left + right) - start);
  };
  const Value top = along_row(above);
  const Value blended = top + down * (along_row(below) - top);
  std::memcpy(out, &blended, sizeof(blended));
}

// `Channels` is 0 if only the frame knows their number.
template <typename T, int Channels>
void blend(const Frame frame, const T* image, const Positions<T>& positions, int count,
           T* __restrict out) {
  const int64_t channels = Channels == 0 ? frame.channels : Channels;
  const int64_t row_size = frame.width * channels;
  const T* const image_end = image + frame.height * row_size;
  for (int at = 0; at < count; ++at, out += channels) {
    const int64_t column = positions.column[at];
    const int64_t row = positions.row[at];
    const T across = positions.across[at];
    const T down = positions.down[at];
    const int64_t right = column + 1 < frame.width ? channels : 0;
    const T* const above = image + row * row_size + column * channels;
    const T* const below = above + (row + 1 < frame.height ? row_size : 0);
    if constexpr (Channels == 3 && std::is_same_v<T, float>) {
      // The spare lane reads and writes the next pixel's red, so both must have a next pixel.
      if (at + 1 < count && below + right + channels < image_end) {
        blend_pixel<Quad>(above, below, right, across, down, out);
        continue;
      }
    }
    for (int64_t channel = 0; channel < channels; ++channel) {
      blend_pixel<T>(above + channel, below + channel, right, across, down, out + channel);
    }
  }
}

template <typename T, int Channels>
std::unique_ptr<Step> plan_typed_warp(const KernelCall& call, const Frame& frame) {
  const T* const images = call.inputs[0].as<T>();
  const T* const maps = call.inputs[1].as<T>();
  T* const out = call.outputs[0].as<T>();
  const int64_t row_size = frame.width * frame.channels;
  const auto cut = Partition::of(call.inputs[0].shape[0] * frame.height,
                                 kLeastWarpedPerTask / (row_size + 1), 1, call.pool.threads());
  return make_step([=, parts = cut.parts()](TaskPool& pool) {
    pool.run(parts, [&](int64_t part, std::byte*) {
      Positions<T> positions{};
      for (int64_t line = cut.begin(part); line < cut.end(part); ++line) {
        const int64_t image = line / frame.height;
        for (int64_t first = 0; first < frame.width; first += kRun) {
          const auto count = static_cast<int>(std::min<int64_t>(kRun, frame.width - first));
          locate(frame, maps + image * kMapEntries, line % frame.height, first, count, positions);
          blend<T, Channels>(frame, images + image * frame.height * row_size, positions, count,
                             out + line * row_size + first * frame.channels);
        }
      }
    });
  });
}

}  // namespace

std::unique_ptr<Step> plan_warp(KernelCall& call) {
  call.expect_counts(2, 1);
  const View& images = call.inputs[0];
  expect_rank(images, "the images", 4);
  expect_dense(images, "the images", images.dtype, images.shape);
  expect_dense(call.inputs[1], "the maps", images.dtype, {images.shape[0], 3, 3});
  expect_dense(call.outputs[0], "the result", images.dtype, images.shape);
  const Frame frame{images.shape[1], images.shape[2], images.shape[3]};
  if (std::max(frame.height, frame.width) > kLongestWarpSide) {
    refuse("sides of at most " + std::to_string(kLongestWarpSide) + " pixels", images.describe());
  }
  return with_float_type(images, [&](auto element) {
    using T = decltype(element);
    switch (frame.channels) {
      case 1:
        return plan_typed_warp<T, 1>(call, frame);
      case 3:
        return plan_typed_warp<T, 3>(call, frame);
      default:
        return plan_typed_warp<T, 0>(call, frame);
    }
  });
}

}  // namespace lathe
