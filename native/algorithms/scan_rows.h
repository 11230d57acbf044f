#pragma once

// Finds the cells of delimited text. src/data/scanned-cells.ts reads the result.

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace lathe {

// How a plain number is written. A form below kLongForm is its count of decimals, and then the
// value and the form together fix the text.
constexpr int32_t kLongForm = 15;       // any other with a point
constexpr int32_t kPointlessForm = 16;  // an exponent and no point
constexpr int32_t kFormCount = 32;

struct ScannedRows {
  int32_t row_count = 0;
  // Both are [width, column_stride], of which the first `row_count` in each column are set.
  int32_t column_stride = 0;
  // The correctly rounded value of a plain number. NaN for any other cell, which is a word.
  std::vector<double> numbers;
  // For a number, its offset in the text * kFormCount + its form. For a word, ~its index.
  std::vector<int32_t> codes;
  // The column, start and end of each distinct word, inside its quotes. A word's index counts
  // those of its own column.
  std::vector<int32_t> words;
  // The line ends before each row.
  std::vector<int32_t> lines;
};

// Gives nothing unless every row is regular: it has `width` cells, one of them surely not blank,
// and quotes only around a cell or doubled within one. Rows end with LF, CRLF or CR.
std::optional<ScannedRows> scan_rows(std::u16string_view text, char16_t separator, int32_t width);

}  // namespace lathe
