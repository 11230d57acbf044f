#pragma once

#include <cstddef>
#include <cstdint>
#include <random>
#include <span>

namespace lathe::fuzz {

// Decisions read from a fuzzer's input, a byte each. When the bytes run out, a generator that they
// seeded goes on, so that even a short input makes a whole and varied case.
class Choices {
 public:
  explicit Choices(std::span<const uint8_t> bytes) : bytes_(bytes) {
    uint32_t hash = 0;
    for (const uint8_t byte : bytes) {
      hash = hash * 16777619 + byte + 1;
    }
    generator_.seed(hash);
  }

  // From `least` to `most`, which are fewer than 256 apart.
  int64_t between(int64_t least, int64_t most) {
    if (bytes_.empty()) {
      return least + static_cast<int64_t>(generator_() >> 8) % (most - least + 1);
    }
    const uint8_t byte = bytes_.front();
    bytes_ = bytes_.subspan(1);
    return least + byte % (most - least + 1);
  }

  bool one_in(int64_t count) { return between(1, count) == count; }

  template <typename Items>
  auto& among(Items& items) {
    return items[between(0, static_cast<int64_t>(std::size(items)) - 1)];
  }

 private:
  std::span<const uint8_t> bytes_;
  std::minstd_rand generator_;
};

}  // namespace lathe::fuzz
