#pragma once

// Fields of up to 32 bits, packed from the lowest bit of each byte.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

#include "runtime/error.h"

namespace lathe {

static_assert(std::endian::native == std::endian::little);

class BitWriter {
 public:
  // The room must reach 8 bytes past all that will be written.
  explicit BitWriter(uint8_t* room) : next_(room) {}

  // `value` must fit in `bits`.
  void write(uint32_t value, int bits) {
    pending_ |= uint64_t{value} << pending_bits_;
    pending_bits_ += bits;
    // Storing at every call costs less than a branch that cannot be predicted.
    std::memcpy(next_, &pending_, sizeof pending_);
    next_ += pending_bits_ / 8;
    pending_ >>= pending_bits_ & ~7;
    pending_bits_ &= 7;
  }

  // As many zeros as `value`, and then a one.
  void write_unary(uint32_t value) {
    for (; value >= 32; value -= 32) {
      write(0, 32);
    }
    write(1U << value, static_cast<int>(value) + 1);
  }

  // Zeros pad the last byte.
  [[nodiscard]] uint8_t* end() const { return next_ + (pending_bits_ + 7) / 8; }

 private:
  uint8_t* next_;
  uint64_t pending_ = 0;
  int pending_bits_ = 0;
};

// Throws a DataError rather than read past the end.
class BitReader {
 public:
  explicit BitReader(std::span<const uint8_t> bytes) : bytes_(bytes) {}

  uint32_t read(int bits) {
    const uint64_t value = peek() & ((uint64_t{1} << bits) - 1);
    skip(bits);
    return static_cast<uint32_t>(value);
  }

  uint64_t read_unary() {
    uint64_t value = 0;
    while (true) {
      const int zeros = std::countr_zero(static_cast<uint32_t>(peek()));
      value += zeros;
      if (zeros < 32) {
        skip(zeros + 1);
        return value;
      }
      skip(32);
    }
  }

  // Only the last byte's padding is left.
  [[nodiscard]] bool is_done() const { return bytes_.empty() && held_bits_ < 8 && held_ == 0; }

 private:
  // At least 32 bits, with zeros past the end.
  uint64_t peek() {
    if (held_bits_ < 32) {
      refill();
    }
    return held_;
  }

  void refill() {
    uint32_t word = 0;
    const size_t count = std::min(bytes_.size(), sizeof word);
    if (count == sizeof word) {
      std::memcpy(&word, bytes_.data(), sizeof word);
    } else {
      for (size_t index = 0; index < count; ++index) {
        word |= uint32_t{bytes_[index]} << (8 * index);
      }
    }
    held_ |= uint64_t{word} << held_bits_;
    held_bits_ += 8 * static_cast<int>(count);
    bytes_ = bytes_.subspan(count);
  }

  void skip(int bits) {
    if (bits > held_bits_) {
      throw DataError("the bytes end too soon");
    }
    held_ >>= bits;
    held_bits_ -= bits;
  }

  // Those not yet held.
  std::span<const uint8_t> bytes_;
  uint64_t held_ = 0;
  int held_bits_ = 0;
};

}  // namespace lathe
