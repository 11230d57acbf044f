#pragma once

// Fields of up to 32 bits, packed from the lowest bit of each byte.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <utility>
#include <vector>

#include "runtime/error.h"

namespace lathe {

static_assert(std::endian::native == std::endian::little);

class BitWriter {
 public:
  // `value` must fit in `bits`.
  void write(uint32_t value, int bits) {
    pending_ |= uint64_t{value} << pending_bits_;
    pending_bits_ += bits;
    if (pending_bits_ >= 32) {
      flush(4);
      pending_ >>= 32;
      pending_bits_ -= 32;
    }
  }

  // As many zeros as `value`, and then a one.
  void write_unary(uint32_t value) {
    for (; value >= 32; value -= 32) {
      write(0, 32);
    }
    write(1U << value, static_cast<int>(value) + 1);
  }

  // Pads the last byte with zeros.
  std::vector<uint8_t> finish() && {
    flush((pending_bits_ + 7) / 8);
    bytes_.resize(size_);
    return std::move(bytes_);
  }

 private:
  void flush(size_t count) {
    if (size_ + sizeof pending_ > bytes_.size()) {
      bytes_.resize(2 * size_ + 64);
    }
    std::memcpy(bytes_.data() + size_, &pending_, sizeof pending_);
    size_ += count;
  }

  std::vector<uint8_t> bytes_;
  size_t size_ = 0;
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
  [[nodiscard]] bool is_done() const { return (position_ + 7) / 8 == bytes_.size() && peek() == 0; }

 private:
  // At least 57 bits, with zeros past the end.
  [[nodiscard]] uint64_t peek() const {
    const size_t first = position_ / 8;
    uint64_t word = 0;
    if (first + sizeof word <= bytes_.size()) {
      std::memcpy(&word, bytes_.data() + first, sizeof word);
    } else if (first < bytes_.size()) {
      std::memcpy(&word, bytes_.data() + first, bytes_.size() - first);
    }
    return word >> (position_ % 8);
  }

  void skip(int bits) {
    position_ += bits;
    if (position_ > 8 * bytes_.size()) {
      throw DataError("the bytes end too soon");
    }
  }

  std::span<const uint8_t> bytes_;
  size_t position_ = 0;
};

}  // namespace lathe
