#pragma once

#include <cstdint>
#include <span>

namespace lathe {

// Names one stream of random numbers. A draw depends on the key and its index alone.
struct RandomKey {
  uint32_t low = 0;
  uint32_t high = 0;
};

// `purpose` tells apart the users of one seed: a layer's weights, a dropout, the shuffle.
RandomKey derive_key(uint64_t seed, uint32_t purpose, uint64_t step);

// Fills `order` with 0, 1, 2… in a random order.
void shuffle_indices(RandomKey key, std::span<int32_t> order);

}  // namespace lathe
