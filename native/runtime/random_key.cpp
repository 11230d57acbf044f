#include "runtime/random_key.h"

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
  for (size_t left = order.size(); left > 1; --left) {
    std::swap(order[left - 1], order[scale_to(encrypt(key, left), left)]);
  }
}

}  // namespace lathe
