#pragma once

// Reads what src/interop/runner/image.ts wrote. Both are built into one export, so they agree.

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

namespace lathe::runner {

class Image {
 public:
  static constexpr size_t kAlignment = 64;

  explicit Image(const std::byte* start) : start_(start) {}

  double number() {
    double value = 0;
    std::memcpy(&value, take(sizeof value), sizeof value);
    return value;
  }

  int64_t integer() { return static_cast<int64_t>(number()); }
  size_t index() { return static_cast<size_t>(number()); }
  bool flag() { return number() != 0; }

  std::string text() {
    const size_t length = index();
    return {reinterpret_cast<const char*>(take(length)), length};
  }

  const std::byte* aligned_bytes(size_t count) {
    position_ = (position_ + kAlignment - 1) / kAlignment * kAlignment;
    return take(count + kAlignment);
  }

  template <typename Read>
  auto list(const Read& read) {
    std::vector<decltype(read(*this))> items(index());
    for (auto& item : items) {
      item = read(*this);
    }
    return items;
  }

  std::vector<double> numbers() {
    return list([](Image& image) { return image.number(); });
  }

  std::vector<std::string> texts() {
    return list([](Image& image) { return image.text(); });
  }

 private:
  const std::byte* take(size_t count) {
    position_ += count;
    return start_ + position_ - count;
  }

  const std::byte* start_;
  size_t position_ = 0;
};

}  // namespace lathe::runner
