#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace lathe {

enum class DType { kFloat32, kFloat64, kInt32, kInt64, kUint8, kBool };

DType parse_dtype(const std::string& name);
std::string dtype_name(DType dtype);
int64_t byte_size(DType dtype);

// A stored boolean. Unlike `bool`, it may hold any byte that JavaScript wrote.
enum class Flag : uint8_t {};

// Calls `visitor` with a value of the C++ type that stores `dtype`.
template <typename Visitor>
decltype(auto) with_element_type(DType dtype, Visitor&& visitor) {
  switch (dtype) {
    case DType::kFloat32:
      return visitor(float{});
    case DType::kFloat64:
      return visitor(double{});
    case DType::kInt32:
      return visitor(int32_t{});
    case DType::kInt64:
      return visitor(int64_t{});
    case DType::kUint8:
      return visitor(uint8_t{});
    case DType::kBool:
      break;
  }
  return visitor(Flag{});
}

using Dims = std::vector<int64_t>;

std::string describe(const Dims& dims);

// These throw instead of overflowing, since sizes can come from a file.
int64_t checked_add(int64_t left, int64_t right);
int64_t checked_multiply(int64_t left, int64_t right);

// A strided window on memory that someone else owns. Strides count elements.
struct View {
  std::byte* data = nullptr;
  DType dtype = DType::kFloat32;
  Dims shape;
  Dims strides;

  [[nodiscard]] size_t rank() const { return shape.size(); }
  [[nodiscard]] int64_t count() const;
  [[nodiscard]] bool is_contiguous() const;
  [[nodiscard]] bool overlaps(const View& other) const;
  [[nodiscard]] std::string describe() const;

  template <typename T>
  [[nodiscard]] T* as() const {
    return reinterpret_cast<T*>(data);
  }
};

// The lowest and highest element offsets that a view which is not empty reaches.
struct Reach {
  int64_t lowest = 0;
  int64_t highest = 0;
};

Reach reach_of(const Dims& shape, const Dims& strides);

}  // namespace lathe
