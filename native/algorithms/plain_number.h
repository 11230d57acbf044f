#pragma once

// Reads numbers such as -12.5 and 1.5e-07. Leading zeros, plus signs and whole numbers long enough
// to be ids are not plain, since rules apply to their spelling.

#include <array>
#include <charconv>
#include <cstdint>
#include <optional>

#include "algorithms/scan_rows.h"

namespace lathe {

struct PlainNumber {
  double value;
  int32_t form;
  const char16_t* end;
};

namespace plain_number {

// Whole numbers of this many digits, and these powers, are exact: one division rounds correctly.
constexpr int kMostShortDigits = 14;
constexpr std::array<double, kMostShortDigits> kPowers = {1e0, 1e1, 1e2, 1e3,  1e4,  1e5,  1e6,
                                                          1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13};
constexpr int kLongest = 64;

// Appends to `digits`, which wraps around if there are too many to be used.
inline const char16_t* read_digits(const char16_t* at, const char16_t* end, uint64_t& digits) {
  for (; at < end && *at >= u'0' && *at <= u'9'; ++at) {
    digits = digits * 10 + (*at - u'0');
  }
  return at;
}

inline std::optional<PlainNumber> read_long([[maybe_unused]] const char16_t* start,
                                            [[maybe_unused]] const char16_t* end,
                                            [[maybe_unused]] int32_t form) {
  // Where the library cannot read doubles, the cell is a word, and JavaScript reads it.
#ifdef __cpp_lib_to_chars
  if (end - start <= kLongest) {
    std::array<char, kLongest> narrow{};
    char* last = narrow.data();
    for (const char16_t* at = start; at < end; ++at) {
      *last++ = static_cast<char>(*at);
    }
    double value = 0;
    const auto [stop, error] = std::from_chars(narrow.data(), last, value);
    if (error == std::errc() && stop == last) {
      return PlainNumber{value, form, end};
    }
  }
#endif
  return std::nullopt;
}

}  // namespace plain_number

// The number with which the text starts, if it does.
inline std::optional<PlainNumber> read_plain_number(const char16_t* start, const char16_t* end) {
  using namespace plain_number;
  const bool is_negative = start < end && *start == u'-';
  const char16_t* first = start + (is_negative ? 1 : 0);
  uint64_t digits = 0;
  const char16_t* at = read_digits(first, end, digits);
  const auto whole_digits = at - first;
  if (whole_digits == 0 || (*first == u'0' && whole_digits > 1)) {
    return std::nullopt;
  }
  int32_t decimals = 0;
  if (at < end && *at == u'.') {
    const char16_t* fraction = at + 1;
    at = read_digits(fraction, end, digits);
    decimals = static_cast<int32_t>(at - fraction);
    if (decimals == 0) {
      return std::nullopt;
    }
  }
  if (at < end && (*at == u'e' || *at == u'E')) {
    const bool has_sign = at + 1 < end && (at[1] == u'-' || at[1] == u'+');
    at = read_digits(at + (has_sign ? 2 : 1), end, digits);
    return read_long(start, at, decimals > 0 ? kLongForm : kPointlessForm);
  }
  if (whole_digits + decimals > kMostShortDigits || (digits == 0 && is_negative)) {
    return decimals > 0 ? read_long(start, at, kLongForm) : std::nullopt;
  }
  // Signs come in no order, so a branch on them would be mispredicted.
  const int64_t sign = 1 - 2 * static_cast<int64_t>(is_negative);
  const auto scaled = static_cast<double>(sign * static_cast<int64_t>(digits));
  return PlainNumber{scaled / kPowers[decimals], decimals, at};
}

}  // namespace lathe
