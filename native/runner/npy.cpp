#include "runner/npy.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "runner/text.h"

namespace lathe::runner {
namespace {

constexpr size_t kVersionEnd = kNpyMagic.size() + 2;

[[noreturn]] void refuse_header() {
  throw DataError("this is no .npy file, or its header is damaged");
}

// What follows a key in the header, from `open` up to `close`.
std::string_view entry_of(std::string_view header, std::string_view key, char open, char close) {
  const size_t at = header.find(key);
  const size_t start = at == kNone ? kNone : header.find(open, at + key.size());
  const size_t end = start == kNone ? kNone : header.find(close, start + 1);
  if (end == kNone) {
    refuse_header();
  }
  return header.substr(start + 1, end - start - 1);
}

Dims parse_shape(std::string_view tuple) {
  Dims shape;
  while (!(tuple = trimmed(tuple)).empty()) {
    const std::string_view digits = trimmed(tuple.substr(0, tuple.find(',')));
    const char* end = digits.data() + digits.size();
    const auto parsed = std::from_chars(digits.data(), end, shape.emplace_back());
    if (parsed.ec != std::errc() || parsed.ptr != end || shape.back() < 0) {
      refuse_header();
    }
    tuple.remove_prefix(std::min(tuple.size() - 1, tuple.find(',')) + 1);
  }
  return shape;
}

std::string_view header_of(std::string_view file) {
  if (!file.starts_with(kNpyMagic) || file.size() < kVersionEnd + 4) {
    refuse_header();
  }
  const size_t length_bytes = file[kNpyMagic.size()] == 1 ? 2 : 4;
  uint32_t length = 0;
  std::memcpy(&length, file.data() + kVersionEnd, length_bytes);
  if (kVersionEnd + length_bytes + length > file.size()) {
    refuse_header();
  }
  return file.substr(kVersionEnd + length_bytes, length);
}

DType dtype_of(std::string_view code) {
  constexpr std::pair<std::string_view, DType> kCodes[] = {
      {"<f4", DType::kFloat32}, {"<f8", DType::kFloat64}, {"<i4", DType::kInt32},
      {"<i8", DType::kInt64},   {"|u1", DType::kUint8},   {"|b1", DType::kBool}};
  for (const auto& [known, dtype] : kCodes) {
    if (code == known) {
      return dtype;
    }
  }
  refuse("little-endian float32, float64, int32, int64, uint8 or bool", quoted(code));
}

double element_at(const char* data, DType dtype) {
  return with_element_type(dtype, [data](auto value) {
    std::memcpy(&value, data, sizeof value);
    return static_cast<double>(value);
  });
}

// Floats are rounded. Any other type must hold the value exactly.
std::string converted(std::string_view body, DType from, DType to) {
  std::string values;
  for (size_t at = 0; at < body.size(); at += byte_size(from)) {
    const double value = element_at(body.data() + at, from);
    with_element_type(to, [&]<typename T>(T stored) {
      bool fits = false;
      if constexpr (std::is_floating_point_v<T>) {
        stored = static_cast<T>(value);
        fits = std::isfinite(stored);
      } else if (std::fabs(value) < 0x1p53) {
        stored = static_cast<T>(static_cast<int64_t>(value));
        fits = static_cast<double>(stored) == value;
      }
      if (!fits) {
        throw DataError("element " + std::to_string(at / byte_size(from)) + " is no finite " +
                        dtype_name(to));
      }
      values.append(reinterpret_cast<const char*>(&stored), sizeof stored);
    });
  }
  return values;
}

}  // namespace

Examples read_npy(std::string file, const Port& port) {
  const std::string_view header = header_of(file);
  const DType dtype = dtype_of(entry_of(header, "'descr'", '\'', '\''));
  if (trimmed(entry_of(header, "'fortran_order'", ':', ',')) != "False") {
    throw DataError("the array is in Fortran order; save numpy.ascontiguousarray of it");
  }
  const Dims shape = parse_shape(entry_of(header, "'shape'", '(', ')'));
  const int leading = port.per_step ? 2 : 1;
  if (std::ssize(shape) < leading || Dims(shape.begin() + leading, shape.end()) != port.shape) {
    refuse((port.per_step ? "rows of steps of " : "rows of ") + describe(port.shape) + " for " +
               quoted(port.name),
           describe(shape));
  }
  const int64_t steps = port.per_step ? shape[1] : 0;
  const int64_t bytes =
      checked_multiply(checked_multiply(shape[0], port.count(steps)), byte_size(dtype));
  file.erase(0, header.data() + header.size() - file.data());
  if (std::ssize(file) != bytes) {
    refuse(std::to_string(bytes) + " bytes of values", std::to_string(file.size()));
  }
  return {converted(file, dtype, parse_dtype(port.dtype)), shape[0], steps};
}

void write_npy(std::span<const float> values, const Dims& shape, const Sink& sink) {
  constexpr size_t kAlignment = 64;
  constexpr size_t kPreamble = kVersionEnd + 2;
  // `predict` leaves room for this many digits in the number of rows.
  constexpr size_t kRowDigits = 16;
  const std::string rows = std::to_string(shape[0]);
  std::string header = "{'descr': '<f4', 'fortran_order': False, 'shape': (" + rows;
  for (const int64_t size : std::span(shape).subspan(1)) {
    header += ", " + std::to_string(size);
  }
  header += shape.size() == 1 ? ",), }" : "), }";
  const size_t least = kPreamble + header.size() + kRowDigits - rows.size() + 1;
  const size_t length = (least + kAlignment - 1) / kAlignment * kAlignment - kPreamble;
  header.resize(length, ' ');
  header.back() = '\n';
  const std::string numbers = {1, 0, static_cast<char>(length), static_cast<char>(length >> 8)};
  sink(std::string(kNpyMagic) + numbers + header);
  sink({reinterpret_cast<const char*>(values.data()), values.size_bytes()});
}

}  // namespace lathe::runner
