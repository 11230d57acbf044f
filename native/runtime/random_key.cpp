#include "runtime/random_key.h"

#include <array>
#include <numeric>
#include <utility>

#include "kernels/simd/threefry.h"

namespace lathe {
namespace {

RandomKey encrypt(RandomKey key, uint64_t counter) {
  auto low = static_cast<uint32_t>(counter);
  auto high = static_cast<uint32_t>(counter >> 32);
  threefry(key.low, key.high, low, high);
  return {low, high};
}

// floor(bits / 2^64 * bound), whose bias is below 2^-32.
uint64_t scale_to(RandomKey bits, uint64_t bound) {
  return (bits.high * bound + ((bits.low * bound) >> 32)) >> 32;
}

}  // namespace

RandomKey derive_key(uint64_t seed, uint32_t purpose, uint64_t step) {
  const RandomKey root{static_cast<uint32_t>(seed), static_cast<uint32_t>(seed >> 32)};
  return encrypt(encrypt(root, purpose), step);
}

void shuffle_indices(RandomKey key, std::span<int32_t> order) {
  std::iota(order.begin(), order.end(), 0);
  // Draws come in batches, which the compiler gives vectors. No count reaches 2^32.
  constexpr uint32_t kBatch = 64;
  std::array<RandomKey, kBatch> draws{};
  for (auto left = static_cast<uint32_t>(order.size()); left > 1;) {
    for (uint32_t index = 0; index < kBatch; ++index) {
      RandomKey draw{left - index, 0};
      threefry(key.low, key.high, draw.low, draw.high);
      draws[index] = draw;
    }
    for (uint32_t index = 0; index < kBatch && left > 1; ++index, --left) {
      std::swap(order[left - 1], order[scale_to(draws[index], left)]);
    }
  }
}

}  // namespace lathe
