#include "runner/functions.h"

#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace lathe::runner {
namespace {

constexpr double kLn2High = 6.93147180369123816490e-01;
constexpr double kLn2Low = 1.90821492927058770002e-10;
constexpr int32_t kFractionMask = 0xfffff;

// Of the series in s² for log((1 + s) / (1 − s)).
constexpr double kLog[] = {6.666666666666735130e-01, 3.999999999940941908e-01,
                           2.857142874366239149e-01, 2.222219843214978396e-01,
                           1.818357216161805012e-01, 1.531383769920937332e-01,
                           1.479819860511658591e-01};
constexpr double kExp[] = {1.66666666666666019037e-01, -2.77777777770155933842e-03,
                           6.61375632143793436117e-05, -1.65339022054652515390e-06,
                           4.13813679705723846039e-08};

// The ranges are cut by the upper 32 bits of a number's magnitude.
int32_t upper_bits(double x) {
  return static_cast<int32_t>(std::bit_cast<uint64_t>(std::fabs(x)) >> 32);
}

template <size_t kCount>
double series(const double (&coefficients)[kCount], double x) {
  double sum = 0;
  for (size_t index = kCount; index > 0; --index) {
    sum = x * (coefficients[index - 1] + sum);
  }
  return sum;
}

// (1 + rest) × 2^power, with 1 + rest between about √½ and √2.
struct Reduced {
  double rest;
  double power;
  int32_t fraction_bits;
};

Reduced reduce(double x, int32_t halved_from) {
  int exponent = 0;
  const double mantissa = 2 * std::frexp(x, &exponent);
  const int32_t bits = upper_bits(mantissa) & kFractionMask;
  const bool is_halved = bits >= halved_from;
  return {(is_halved ? mantissa / 2 : mantissa) - 1, is_halved ? exponent : exponent - 1.0, bits};
}

}  // namespace

double node_exp(double x) {
  const int32_t size = upper_bits(x);
  if (!(std::fabs(x) < 746)) {
    return std::exp(x);
  }
  if (x == 1 || size < 0x3e300000) {
    return x == 1 ? std::numbers::e : 1 + x;
  }
  double power = 0;
  if (size > 0x3fd62e42) {
    power = size < 0x3ff0a2b2 ? std::copysign(1, x)
                              : std::trunc(std::numbers::log2e * x + std::copysign(0.5, x));
  }
  const double high = x - power * kLn2High;
  const double low = power * kLn2Low;
  const double rest = high - low;
  const double bent = rest - series(kExp, rest * rest);
  return std::ldexp(1 - ((low - (rest * bent) / (2 - bent)) - high), static_cast<int>(power));
}

double node_log(double x) {
  if (!(x > 0) || std::isinf(x)) {
    return std::log(x);
  }
  const auto [rest, power, bits] = reduce(x, 0x6a09c);
  const double high = power * kLn2High;
  const double low = power * kLn2Low;
  if (((bits + 2) & kFractionMask) < 3) {
    return high - ((rest * rest * (0.5 - rest * (1.0 / 3)) - low) - rest);
  }
  const double ratio = rest / (2 + rest);
  const double square = ratio * ratio;
  const double fourth = square * square;
  const double odd = square * (kLog[0] + series({kLog[2], kLog[4], kLog[6]}, fourth));
  const double tail = odd + series({kLog[1], kLog[3], kLog[5]}, fourth);
  if (bits >= 0x6147a && bits <= 0x6b851) {
    const double half_square = 0.5 * rest * rest;
    return high - ((half_square - (ratio * (half_square + tail) + low)) - rest);
  }
  return high - ((ratio * (rest - tail) - low) - rest);
}

double node_log1p(double x) {
  const int32_t size = upper_bits(x);
  if (!(x > -1) || std::isinf(x)) {
    return std::log1p(x);
  }
  if (size < 0x3e200000) {
    return size < 0x3c900000 ? x : x - x * x * 0.5;
  }
  Reduced reduced{x, 0, 1};
  // What rounding 1 + x has lost.
  double lost = 0;
  if (x > 0 ? size >= 0x3fda827a : size > 0x3fd2bec4) {
    const bool is_huge = size >= 0x43400000;
    const double sum = is_huge ? x : 1 + x;
    lost = is_huge ? 0 : (sum >= 2 ? 1 - (sum - x) : x - (sum - 1)) / sum;
    reduced = reduce(sum, 0x6a09e);
  }
  const auto [rest, power, bits] = reduced;
  const double high = power * kLn2High;
  const double low = power == 0 ? 0 : power * kLn2Low + lost;
  const double half_square = 0.5 * rest * rest;
  if (bits == 0 || bits > kFractionMask - 3) {
    return high - ((half_square * (1 - (2.0 / 3) * rest) - low) - rest);
  }
  const double ratio = rest / (2 + rest);
  const double tail = series(kLog, ratio * ratio);
  return high - ((half_square - (ratio * (half_square + tail) + low)) - rest);
}

}  // namespace lathe::runner
