#include "algorithms/spell_numbers.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>

namespace lathe {

#ifdef __cpp_lib_to_chars

namespace {

// The digits of a positive number, which is d.ddd times ten to the exponent.
struct Decimal {
  std::array<char, 48> digits{};
  int count = 0;
  int exponent = 0;
};

// With no precision, the fewest digits that read back.
template <typename... Precision>
Decimal decimal_of(double size, Precision... precision) {
  Decimal decimal;
  char* first = decimal.digits.data();
  char* last = first + decimal.digits.size();
  char* end = std::to_chars(first, last, size, std::chars_format::scientific, precision...).ptr;
  char* mark = std::find(first, end, 'e');
  std::from_chars(mark + (mark[1] == '+' ? 2 : 1), end, decimal.exponent);
  decimal.count = static_cast<int>(std::remove(first, mark, '.') - first);
  return decimal;
}

// JavaScript's String(size).
void append_size(std::string& text, double size) {
  const Decimal decimal = decimal_of(size);
  const std::string_view digits(decimal.digits.data(), decimal.count);
  const int whole_digits = decimal.exponent + 1;
  if (whole_digits > 21 || whole_digits <= -6) {
    text += digits[0];
    text += decimal.count > 1 ? "." : "";
    text += digits.substr(1);
    text += decimal.exponent > 0 ? "e+" : "e";
    text += std::to_string(decimal.exponent);
  } else if (whole_digits <= 0) {
    text += "0.";
    text.append(-whole_digits, '0');
    text += digits;
  } else if (whole_digits >= decimal.count) {
    text += digits;
    text.append(whole_digits - decimal.count, '0');
  } else {
    text += digits.substr(0, whole_digits);
    text += '.';
    text += digits.substr(whole_digits);
  }
}

// Rounds a half up, as JavaScript's toPrecision does and to_chars does not.
double with_digits(const Decimal& exact, int count) {
  int64_t digits = 0;
  std::from_chars(exact.digits.data(), exact.digits.data() + count, digits);
  digits += exact.digits[count] >= '5' ? 1 : 0;
  const std::string text =
      std::to_string(digits) + "e" + std::to_string(exact.exponent + 1 - count);
  double rounded = 0;
  std::from_chars(text.data(), text.data() + text.size(), rounded);
  return rounded;
}

// The double with the fewest digits that narrows to `size`.
double shortened(float size) {
  const double wide = size;
  // With these powers the product is exact.
  constexpr int kMostDecimals = 12;
  double power = 1;
  for (int decimals = 0; decimals <= kMostDecimals && wide >= 1e-6 && wide < 1e6; ++decimals) {
    const double rounded = std::round(wide * power) / power;
    if (static_cast<float>(rounded) == size) {
      return rounded;
    }
    power *= 10;
  }
  const Decimal exact = decimal_of(wide, 32);
  const auto reads_back = [&](int count) {
    return static_cast<float>(with_digits(exact, count)) == size;
  };
  int count = 7;
  if (!reads_back(count)) {
    return with_digits(exact, reads_back(8) ? 8 : 9);
  }
  while (count > 1 && reads_back(count - 1)) {
    --count;
  }
  return with_digits(exact, count);
}

double shortened(double size) {
  return size;
}

template <typename Number>
std::string spell_all(std::span<const Number> values) {
  std::string text;
  for (size_t index = 0; index < values.size(); ++index) {
    const Number value = values[index];
    text += index > 0 ? "," : "";
    if (std::isfinite(value)) {
      text += std::signbit(value) ? "-" : "";
      append_size(text, value == 0 ? 0 : shortened(std::abs(value)));
    }
  }
  return text;
}

}  // namespace

std::optional<std::string> spell_numbers(std::span<const float> values) {
  return spell_all(values);
}
std::optional<std::string> spell_numbers(std::span<const double> values) {
  return spell_all(values);
}

#else

std::optional<std::string> spell_numbers(std::span<const float>) {
  return std::nullopt;
}
std::optional<std::string> spell_numbers(std::span<const double>) {
  return std::nullopt;
}

#endif

}  // namespace lathe
