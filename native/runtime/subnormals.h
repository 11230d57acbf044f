#pragma once

#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace lathe {

// Treats subnormal numbers as zero on this thread while it lives. They are up to 100 times slower
// on some processors, and decaying optimiser state is full of them.
class FlushSubnormals {
 public:
  FlushSubnormals() : saved_(read()) { write(saved_ | kFlushBits); }
  ~FlushSubnormals() { write(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
#if defined(__x86_64__)
  static constexpr uint64_t kFlushBits = 0x8040;  // flush-to-zero and denormals-are-zero
  static uint64_t read() {
    return _mm_getcsr();
  }
  static void write(uint64_t state) {
    _mm_setcsr(static_cast<unsigned>(state));
  }
#elif defined(__aarch64__)
  static constexpr uint64_t kFlushBits = uint64_t{1} << 24;
  static uint64_t read() {
    uint64_t state = 0;
    asm volatile("mrs %0, fpcr" : "=r"(state));
    return state;
  }
  static void write(uint64_t state) {
    asm volatile("msr fpcr, %0" : : "r"(state));
  }
#else
#error "Lathe's engine runs on x86-64 and 64-bit Arm."
#endif

  uint64_t saved_;
};

}  // namespace lathe
