// The CSV scanner stays within its text, and reads each number as strtod does.

#include <cmath>
#include <string>

#include "algorithms/scan_rows.h"
#include "fuzz/choices.h"
#include "fuzz/require.h"

namespace lathe::fuzz {
namespace {

// Most bytes stand for something that the scanner cares about.
char16_t unit_of(uint8_t byte) {
  constexpr std::u16string_view kLikely = u"0123456789012345678900..--eE+,,,\"\"\n\r \u3000\uFEFF";
  return byte < 224 ? kLikely[byte % kLikely.size()] : static_cast<char16_t>(byte * byte);
}

void check_number(std::u16string_view text, int32_t code, double value) {
  const auto start = static_cast<size_t>(code / kFormCount);
  require(start < text.size(), "a number starts within the text");
  const std::u16string_view cell =
      text.substr(start, text.find_first_of(u",\"\r\n", start) - start);
  const std::string narrow(cell.begin(), cell.end());
  char* end = nullptr;
  const double expected = std::strtod(narrow.c_str(), &end);
  require(end == narrow.data() + narrow.size(), "a number fills its cell");
  require(value == expected && std::signbit(value) == std::signbit(expected),
          "a number is correctly rounded");
}

void check_rows(std::u16string_view text, const ScannedRows& rows, int32_t width) {
  std::vector<int32_t> word_counts(width);
  for (size_t word = 0; word < rows.words.size(); word += 3) {
    ++word_counts.at(rows.words[word]);
    const int32_t start = rows.words[word + 1];
    const int32_t end = rows.words[word + 2];
    require(start >= 0 && start <= end && end <= std::ssize(text), "a word is within the text");
  }
  require(std::ssize(rows.lines) == rows.row_count, "each row has a line");
  for (int32_t column = 0; column < width; ++column) {
    for (int32_t row = 0; row < rows.row_count; ++row) {
      const int32_t cell = column * rows.column_stride + row;
      const int32_t code = rows.codes.at(cell);
      if (code >= 0) {
        check_number(text, code, rows.numbers.at(cell));
      } else {
        require(~code < word_counts[column], "a word is in its column's list");
      }
    }
  }
}

void scan(std::span<const uint8_t> bytes) {
  const auto width = static_cast<int32_t>(Choices(bytes).between(0, 4));
  // With no terminator, so that a read past the end is seen.
  std::vector<char16_t> units(bytes.empty() ? 0 : bytes.size() - 1);
  for (size_t at = 0; at < units.size(); ++at) {
    units[at] = unit_of(bytes[at + 1]);
  }
  const std::u16string_view text(units.data(), units.size());
  if (const std::optional<ScannedRows> rows = scan_rows(text, u',', width)) {
    check_rows(text, *rows, width);
  }
}

}  // namespace
}  // namespace lathe::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lathe::fuzz::scan({data, size});
  return 0;
}
