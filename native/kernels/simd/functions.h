#pragma once

// float32 functions built from exactly rounded operations, so that they do not depend on the C
// library or the register width. Each is within 4 units in the last place.

#include "kernels/simd/vector.h"

namespace lathe::LATHE_ISA {

constexpr float kInfinity = __builtin_inff();
constexpr uint32_t kSignBit = 0x80000000U;
// ln 2 in two parts, the first short enough that its multiples are exact.
constexpr float kLn2High = 0.693145751953125F;
constexpr float kLn2Low = 1.42860682030941723e-6F;

LATHE_INLINE Floats absolute(Floats x) {
  return same_bits<Floats>(same_bits<Words>(x) & ~kSignBit);
}

LATHE_INLINE Floats with_sign_of(Floats magnitude, Floats source) {
  return same_bits<Floats>(same_bits<Words>(magnitude) | (same_bits<Words>(source) & kSignBit));
}

// Coefficients run from the constant term up.
template <int kCount>
LATHE_INLINE Floats polynomial(Floats x, const float (&coefficients)[kCount]) {
  Floats sum = splat(coefficients[kCount - 1]);
#pragma GCC unroll 16
  for (int power = kCount - 2; power >= 0; --power) {
    sum = fused(sum, x, splat(coefficients[power]));
  }
  return sum;
}

// e^x = (1 + excess) * 2^exponent
struct Exponential {
  Floats excess;
  Ints exponent;
};

LATHE_INLINE Exponential split_exponential(Floats x) {
  // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits.
  const Floats shifter = splat(12582912.0F);
  const Floats shifted = fused(x, splat(1.44269504088896341F), shifter);
  const Floats whole = shifted - shifter;
  const Floats rest = fused(whole, splat(-kLn2Low), fused(whole, splat(-kLn2High), x));
  constexpr float kTaylor[] = {1.0F / 2, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720, 1.0F / 5040};
  const Floats excess = fused(rest * rest, polynomial(rest, kTaylor), rest);
  return {excess, same_bits<Ints>(same_bits<Words>(shifted) - same_bits<Words>(shifter))};
}

LATHE_INLINE Floats power_of_two(Ints exponent) {
  return same_bits<Floats>((same_bits<Words>(exponent) + 127U) << 23);
}

// Leaves NaN as it is.
LATHE_INLINE Floats clamp(Floats x, float lowest, float highest) {
  const Floats raised = x < lowest ? splat(lowest) : x;
  return raised > highest ? splat(highest) : raised;
}

LATHE_INLINE Floats exponential(Floats x) {
  const Exponential parts = split_exponential(clamp(x, -100.0F, 89.0F));
  // Two factors, because 2^exponent alone may not be representable.
  const Ints half = parts.exponent >> 1;
  return (parts.excess + 1.0F) * power_of_two(half) * power_of_two(parts.exponent - half);
}

// For x from -80 to 80.
LATHE_INLINE Floats moderate_exponential_minus_one(Floats x) {
  const Exponential parts = split_exponential(x);
  const Floats scale = power_of_two(parts.exponent);
  return fused(parts.excess, scale, scale - 1.0F);
}

LATHE_INLINE Floats exponential_minus_one(Floats x) {
  return x > 80.0F ? exponential(x) : moderate_exponential_minus_one(clamp(x, -80.0F, 80.0F));
}

LATHE_INLINE Floats hyperbolic_tangent(Floats x) {
  const Floats grown = moderate_exponential_minus_one(clamp(absolute(x), 0.0F, 10.0F) * 2.0F);
  return with_sign_of(absolute(grown / (grown + 2.0F)), x);
}

LATHE_INLINE Floats logistic(Floats x) {
  return 1.0F / (1.0F + exponential(-x));
}

LATHE_INLINE Floats logarithm(Floats x) {
  // x = mantissa * 2^exponent, with the mantissa between the roots of 1/2 and 2.
  constexpr uint32_t kRootHalfBits = 0x3F3504F3U;
  const Words rebased = same_bits<Words>(x) - kRootHalfBits;
  const Floats exponent = __builtin_convertvector(same_bits<Ints>(rebased) >> 23, Floats);
  const Floats excess = same_bits<Floats>((rebased & 0x007FFFFFU) + kRootHalfBits) - 1.0F;
  // ln m = 2 atanh((m - 1) / (m + 1))
  const Floats ratio = excess / (excess + 2.0F);
  const Floats square = ratio * ratio;
  constexpr float kTaylor[] = {2.0F / 3, 2.0F / 5, 2.0F / 7, 2.0F / 9};
  const Floats small = fused(ratio, fused(square, polynomial(square, kTaylor), -excess), excess);
  const Floats sum = fused(exponent, splat(kLn2High), fused(exponent, splat(kLn2Low), small));
  const Floats positive = x < kInfinity ? sum : x;
  const Floats other = x == 0.0F ? splat(-kInfinity) : splat(__builtin_nanf(""));
  return x > 0.0F ? positive : other;
}

LATHE_INLINE Floats logarithm_of_one_plus(Floats x) {
  const Floats sum = x + 1.0F;
  const Floats rough = logarithm(sum);
  // Puts back what rounding the sum lost.
  return absolute(rough) < kInfinity ? rough + (x - (sum - 1.0F)) / sum : rough;
}

LATHE_INLINE Floats error_function(Floats x) {
  const Floats size = absolute(x);
  const Floats square = size * size;
  constexpr float kTaylor[] = {1.0F,          -1.0F / 3,       1.0F / 10,         -1.0F / 42,
                               1.0F / 216,    -1.0F / 1320,    1.0F / 9360,       -1.0F / 75600,
                               1.0F / 685440, -1.0F / 6894720, 1.0F / 76204800.0F};
  const Floats near = 1.12837916709551257F * size * polynomial(square, kTaylor);
  // Abramowitz and Stegun, formula 7.1.26.
  constexpr float kTail[] = {0.254829592F, -0.284496736F, 1.421413741F, -1.453152027F,
                             1.061405429F};
  const Floats t = 1.0F / fused(size, splat(0.3275911F), splat(1.0F));
  const Floats far = 1.0F - t * polynomial(t, kTail) * exponential(-square);
  return with_sign_of(size < 1.0F ? near : far, x);
}

}  // namespace lathe::LATHE_ISA
