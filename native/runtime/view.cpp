#include "runtime/view.h"

#include <array>
#include <functional>

#include "runtime/error.h"

namespace lathe {
namespace {

constexpr std::array kDTypeNames = {"float32", "float64", "int32", "int64", "uint8", "bool"};

}  // namespace

DType parse_dtype(const std::string& name) {
  for (size_t index = 0; index < kDTypeNames.size(); ++index) {
    if (name == kDTypeNames[index]) {
      return static_cast<DType>(index);
    }
  }
  refuse("a known element type", name);
}

std::string dtype_name(DType dtype) {
  return kDTypeNames[static_cast<size_t>(dtype)];
}

int64_t byte_size(DType dtype) {
  return with_element_type(dtype, [](auto element) { return int64_t{sizeof element}; });
}

std::string describe(const Dims& dims) {
  std::string text;
  for (const int64_t size : dims) {
    text += (text.empty() ? "" : ", ") + std::to_string(size);
  }
  return "[" + text + "]";
}

int64_t checked_add(int64_t left, int64_t right) {
  int64_t sum = 0;
  if (__builtin_add_overflow(left, right, &sum)) {
    refuse("a size below 2^63", std::to_string(left) + " + " + std::to_string(right));
  }
  return sum;
}

int64_t checked_multiply(int64_t left, int64_t right) {
  int64_t product = 0;
  if (__builtin_mul_overflow(left, right, &product)) {
    refuse("a size below 2^63", std::to_string(left) + " * " + std::to_string(right));
  }
  return product;
}

Reach reach_of(const Dims& shape, const Dims& strides) {
  Reach reach;
  for (size_t axis = 0; axis < shape.size(); ++axis) {
    const int64_t span = checked_multiply(shape[axis] - 1, strides[axis]);
    int64_t& end = span < 0 ? reach.lowest : reach.highest;
    end = checked_add(end, span);
  }
  return reach;
}

int64_t View::count() const {
  int64_t total = 1;
  for (const int64_t size : shape) {
    total = checked_multiply(total, size);
  }
  return total;
}

bool View::is_contiguous() const {
  if (count() == 0) {
    return true;
  }
  int64_t expected = 1;
  for (size_t axis = rank(); axis-- > 0;) {
    if (shape[axis] != 1 && strides[axis] != expected) {
      return false;
    }
    expected *= shape[axis];
  }
  return true;
}

bool View::overlaps(const View& other) const {
  if (count() == 0 || other.count() == 0) {
    return false;
  }
  const auto starts_before_end_of = [](const View& first, const View& second) {
    const int64_t start = reach_of(first.shape, first.strides).lowest * byte_size(first.dtype);
    const int64_t end =
        (reach_of(second.shape, second.strides).highest + 1) * byte_size(second.dtype);
    return std::less<>()(first.data + start, second.data + end);
  };
  return starts_before_end_of(*this, other) && starts_before_end_of(other, *this);
}

std::string View::describe() const {
  const std::string layout = is_contiguous() ? "" : " with strides " + lathe::describe(strides);
  return dtype_name(dtype) + lathe::describe(shape) + layout;
}

}  // namespace lathe
