#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "kernels/catalogue.h"
#include "kernels/convert.h"
#include "runtime/random_key.h"

namespace lathe {
namespace {

constexpr int64_t kChunk = 8 * kRandomBlockWords;
constexpr int64_t kLeastDrawsPerTask = 8000;

// The C library's log and cos differ between systems; these series do not.
double series_log(double x) {
  int exponent = 0;
  const double mantissa = std::frexp(x * std::numbers::sqrt2, &exponent) * std::numbers::sqrt2;
  const double ratio = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
#pragma GCC unroll 8
  for (int odd = 15; odd >= 1; odd -= 2) {
    sum = sum * ratio * ratio + 1.0 / odd;
  }
  return 2 * ratio * sum + (exponent - 1) * std::numbers::ln2;
}

// For an angle from -π/2 to π/2.
double series_sine(double angle) {
  double sum = 1;
#pragma GCC unroll 8
  for (int power = 17; power >= 3; power -= 2) {
    sum = 1 - sum * angle * angle * (1.0 / (power * (power - 1)));
  }
  return angle * sum;
}

// Between 0 and 1, and never either.
double open_unit(uint32_t word) {
  return (word + 0.5) * 0x1p-32;
}

template <typename T>
void to_uniform(const uint32_t* words, int64_t count, T* out) {
  for (int64_t at = 0; at < count; ++at) {
    if constexpr (std::is_same_v<T, float>) {
      out[at] = static_cast<float>(static_cast<int32_t>(words[at] >> 8)) * 0x1p-24F;
    } else {
      out[at] = words[at] * 0x1p-32;
    }
  }
}

// Box and Muller's method, with one draw from each pair of words.
template <typename T>
void to_normal(const uint32_t* words, int64_t count, T* out) {
  for (int64_t at = 0; at < count; ++at) {
    const double radius = std::sqrt(-2 * series_log(open_unit(words[2 * at])));
    const double angle = (open_unit(words[2 * at + 1]) - 0.5) * std::numbers::pi;
    out[at] = static_cast<T>(radius * series_sine(angle));
  }
}

}  // namespace

std::unique_ptr<Step> plan_random(KernelCall& call) {
  call.expect_counts(1, 1);
  const View& output = call.outputs[0];
  expect_dense(call.inputs[0], "the key", DType::kFloat64, {2});
  expect_dense(output, "the output", output.dtype, output.shape);
  const std::string& distribution = call.word("distribution");
  if (distribution != "uniform" && distribution != "normal") {
    refuse("uniform or normal", distribution);
  }
  const int64_t words_per_draw = distribution == "normal" ? 2 : 1;
  const auto purpose = static_cast<uint32_t>(call.count("purpose"));
  const double* const seed_and_step = call.inputs[0].as<double>();
  const auto random_words = call.routines.random_words;
  const auto cut = Partition::of(output.count(), kLeastDrawsPerTask, kChunk, call.pool.threads());

  return with_float_type(output, [&](auto element) {
    using T = decltype(element);
    T* const out = output.as<T>();
    const auto shape_words = distribution == "normal" ? &to_normal<T> : &to_uniform<T>;
    return make_step([=](TaskPool& pool) {
      const RandomKey key = derive_key(convert<int64_t>(seed_and_step[0]), purpose,
                                       convert<int64_t>(seed_and_step[1]));
      pool.run(cut.parts(), [&](int64_t part, std::byte*) {
        std::array<uint32_t, 2 * kChunk> words;
        for (int64_t first = cut.begin(part); first < cut.end(part); first += kChunk) {
          const int64_t count = std::min(cut.end(part) - first, kChunk);
          random_words(key.low, key.high, first * words_per_draw / kRandomBlockWords,
                       divide_up(count * words_per_draw, kRandomBlockWords), words.data());
          shape_words(words.data(), count, out + first);
        }
      });
    });
  });
}

}  // namespace lathe
