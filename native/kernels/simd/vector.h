#pragma once

// One register of the instruction set being compiled. Arithmetic, comparisons and `?:` are the
// compiler's own vector operators; only what they lack is written per instruction set.

#include <cstdint>

#if LATHE_VECTOR_BYTES == 64 && defined(__AVX512F__)
#define LATHE_USE_AVX512
#include <immintrin.h>
#elif LATHE_VECTOR_BYTES == 32 && defined(__AVX2__)
#define LATHE_USE_AVX2
#include <immintrin.h>
#elif defined(LATHE_USE_NEON)
#include <arm_neon.h>
#endif

#define LATHE_INLINE inline __attribute__((always_inline))

namespace lathe::LATHE_ISA {

template <typename T, int kBytes>
struct VectorOf {
  typedef T Type __attribute__((vector_size(kBytes)));
};

template <typename T>
using Vector = typename VectorOf<T, LATHE_VECTOR_BYTES>::Type;
using Floats = Vector<float>;
using Doubles = Vector<double>;
using Ints = Vector<int32_t>;
using Words = Vector<uint32_t>;

template <typename T>
constexpr int64_t kLanes = LATHE_VECTOR_BYTES / sizeof(T);

LATHE_INLINE int64_t smaller(int64_t left, int64_t right) {
  return left < right ? left : right;
}

template <typename T>
LATHE_INLINE Vector<T> splat(T value) {
  // Subtracting zero changes no value, not even -0, and compiles to a broadcast.
  return value - Vector<T>{};
}

template <typename T>
LATHE_INLINE Vector<T> load(const T* source) {
  Vector<T> value;
  __builtin_memcpy(&value, source, sizeof value);
  return value;
}

template <typename T>
LATHE_INLINE void store(T* destination, Vector<T> value) {
  __builtin_memcpy(destination, &value, sizeof value);
}

template <typename To, typename From>
LATHE_INLINE To same_bits(From value) {
  static_assert(sizeof(To) == sizeof(From));
  To result;
  __builtin_memcpy(&result, &value, sizeof result);
  return result;
}

// These two pass NaN on. Each is one choice, because a compiler may turn a plain `>` choice into
// x86's own maximum, which flushes a subnormal that the other paths pass on.
template <typename Value>
LATHE_INLINE Value maximum(Value left, Value right) {
  return ((left > right) | (left != left)) ? left : right;
}

template <typename Value>
LATHE_INLINE Value minimum(Value left, Value right) {
  return ((left < right) | (left != left)) ? left : right;
}

// `load_first` reads `count` lanes and zeroes the rest; `store_first` writes `count` lanes.
#if defined(LATHE_USE_AVX512)

LATHE_INLINE Floats fused(Floats a, Floats b, Floats c) {
  return _mm512_fmadd_ps(a, b, c);
}
LATHE_INLINE Doubles fused(Doubles a, Doubles b, Doubles c) {
  return _mm512_fmadd_pd(a, b, c);
}
LATHE_INLINE Floats square_root(Floats value) {
  return _mm512_maskz_sqrt_ps(0xFFFF, value);
}
LATHE_INLINE Floats load_first(const float* source, int64_t count) {
  return _mm512_maskz_loadu_ps(static_cast<__mmask16>((1U << count) - 1), source);
}
LATHE_INLINE Doubles load_first(const double* source, int64_t count) {
  return _mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), source);
}
LATHE_INLINE void store_first(float* destination, Floats value, int64_t count) {
  _mm512_mask_storeu_ps(destination, static_cast<__mmask16>((1U << count) - 1), value);
}
LATHE_INLINE void store_first(double* destination, Doubles value, int64_t count) {
  _mm512_mask_storeu_pd(destination, static_cast<__mmask8>((1U << count) - 1), value);
}

#elif defined(LATHE_USE_AVX2)

LATHE_INLINE Floats fused(Floats a, Floats b, Floats c) {
  return _mm256_fmadd_ps(a, b, c);
}
LATHE_INLINE Doubles fused(Doubles a, Doubles b, Doubles c) {
  return _mm256_fmadd_pd(a, b, c);
}
LATHE_INLINE Floats square_root(Floats value) {
  return _mm256_sqrt_ps(value);
}
LATHE_INLINE __m256i first_words(int64_t count) {
  return same_bits<__m256i>(Ints{0, 1, 2, 3, 4, 5, 6, 7} < static_cast<int32_t>(count));
}
LATHE_INLINE Floats load_first(const float* source, int64_t count) {
  return _mm256_maskload_ps(source, first_words(count));
}
LATHE_INLINE Doubles load_first(const double* source, int64_t count) {
  return _mm256_maskload_pd(source, first_words(2 * count));
}

// In halving pieces, because AVX2's masked store is slow on AMD processors.
template <typename T>
LATHE_INLINE void store_first(T* destination, Vector<T> value, int64_t count) {
  if (count == kLanes<T>) {
    store(destination, value);
    return;
  }
  const int64_t bytes = count * static_cast<int64_t>(sizeof(T));
  auto* out = reinterpret_cast<char*>(destination);
  const auto words = same_bits<__m256i>(value);
  __m128i rest = _mm256_castsi256_si128(words);
  if ((bytes & 16) != 0) {
    __builtin_memcpy(out, &rest, 16);
    rest = _mm256_extracti128_si256(words, 1);
    out += 16;
  }
  if ((bytes & 8) != 0) {
    const int64_t pair = _mm_cvtsi128_si64(rest);
    __builtin_memcpy(out, &pair, 8);
    rest = _mm_unpackhi_epi64(rest, rest);
    out += 8;
  }
  if ((bytes & 4) != 0) {
    const int32_t single = _mm_cvtsi128_si32(rest);
    __builtin_memcpy(out, &single, 4);
  }
}

#elif defined(LATHE_USE_NEON)

LATHE_INLINE Floats fused(Floats a, Floats b, Floats c) {
  return vfmaq_f32(c, a, b);
}
LATHE_INLINE Doubles fused(Doubles a, Doubles b, Doubles c) {
  return vfmaq_f64(c, a, b);
}
LATHE_INLINE Floats square_root(Floats value) {
  return vsqrtq_f32(value);
}

// NEON has no masks, so these go by halves and single lanes.
LATHE_INLINE Floats load_first(const float* source, int64_t count) {
  if (count == kLanes<float>) {
    return vld1q_f32(source);
  }
  const float32x4_t zeros = vdupq_n_f32(0);
  if (count < 2) {
    return count == 1 ? vld1q_lane_f32(source, zeros, 0) : zeros;
  }
  const float32x4_t pair = vcombine_f32(vld1_f32(source), vdup_n_f32(0));
  return count == 3 ? vld1q_lane_f32(source + 2, pair, 2) : pair;
}
LATHE_INLINE Doubles load_first(const double* source, int64_t count) {
  if (count == kLanes<double>) {
    return vld1q_f64(source);
  }
  const float64x2_t zeros = vdupq_n_f64(0);
  return count == 1 ? vld1q_lane_f64(source, zeros, 0) : zeros;
}
LATHE_INLINE void store_first(float* destination, Floats value, int64_t count) {
  if (count == kLanes<float>) {
    vst1q_f32(destination, value);
  } else if (count == 1) {
    vst1q_lane_f32(destination, value, 0);
  } else if (count > 1) {
    vst1_f32(destination, vget_low_f32(value));
    if (count == 3) {
      vst1q_lane_f32(destination + 2, value, 2);
    }
  }
}
LATHE_INLINE void store_first(double* destination, Doubles value, int64_t count) {
  if (count == kLanes<double>) {
    vst1q_f64(destination, value);
  } else if (count == 1) {
    vst1q_lane_f64(destination, value, 0);
  }
}

#else

inline Floats fused(Floats a, Floats b, Floats c) {
  Floats result = {};
  for (int lane = 0; lane < kLanes<float>; ++lane) {
    result[lane] = __builtin_fmaf(a[lane], b[lane], c[lane]);
  }
  return result;
}
inline Doubles fused(Doubles a, Doubles b, Doubles c) {
  Doubles result = {};
  for (int lane = 0; lane < kLanes<double>; ++lane) {
    result[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
  }
  return result;
}
inline Floats square_root(Floats value) {
  for (int lane = 0; lane < kLanes<float>; ++lane) {
    value[lane] = __builtin_sqrtf(value[lane]);
  }
  return value;
}
template <typename T>
inline Vector<T> load_first(const T* source, int64_t count) {
  Vector<T> value = {};
  __builtin_memcpy(&value, source, count * sizeof(T));
  return value;
}
template <typename T>
inline void store_first(T* destination, Vector<T> value, int64_t count) {
  __builtin_memcpy(destination, &value, count * sizeof(T));
}

#endif

}  // namespace lathe::LATHE_ISA
