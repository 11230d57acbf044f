#pragma once

#include <cstdint>

namespace lathe {

// Threefry-2x32 with 20 rounds (Salmon et al., 2011): encrypts a counter in place. `Word` is a
// uint32_t or a vector of them. Static, so that each instruction set keeps its own copy.
template <typename Word>
static inline void threefry(uint32_t key_low, uint32_t key_high, Word& low, Word& high) {
  constexpr int kRotations[8] = {13, 15, 26, 6, 17, 29, 16, 24};
  const uint32_t keys[3] = {key_low, key_high, key_low ^ key_high ^ 0x1BD11BDAU};
  low += keys[0];
  high += keys[1];
#pragma GCC unroll 20
  for (uint32_t round = 0; round < 20; ++round) {
    const int rotation = kRotations[round % 8];
    low += high;
    high = ((high << rotation) | (high >> (32 - rotation))) ^ low;
    if (round % 4 == 3) {
      const uint32_t injection = round / 4 + 1;
      low += keys[injection % 3];
      high += keys[(injection + 1) % 3] + injection;
    }
  }
}

}  // namespace lathe
