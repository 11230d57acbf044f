#include "algorithms/scan_rows.h"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

namespace lathe {
namespace {

TEST(ScanRows, FindsNumbersWordsAndLines) {
  const ScannedRows rows =
      scan_rows(u"-1.50,\"a\nb\"\r\n007,\"a\nb\"\n3,", u',', 2).value_or(ScannedRows{});
  ASSERT_EQ(rows.row_count, 3);
  EXPECT_EQ(rows.lines, (std::vector<int32_t>{0, 2, 4}));
  EXPECT_EQ(rows.words, (std::vector<int32_t>{1, 7, 10, 0, 13, 16, 1, 25, 25}));
  EXPECT_EQ(rows.numbers[0], -1.5);
  EXPECT_EQ(rows.codes[0], 2);
  EXPECT_TRUE(std::isnan(rows.numbers[1]));
  EXPECT_EQ(rows.codes[rows.column_stride + 1], ~0);
  EXPECT_EQ(rows.codes[rows.column_stride + 2], ~1);
}

TEST(ScanRows, DeclinesIrregularRows) {
  for (const auto* text : {u"1,2\n3\n", u"1,2,3", u"1,2\n\n", u" ,\n", u"1,\"2", u"1,2\"x"}) {
    EXPECT_FALSE(scan_rows(text, u',', 2));
  }
}

void expect_within_text(const ScannedRows& rows, int32_t width, int32_t length) {
  std::vector<int32_t> word_counts(width);
  for (size_t word = 0; word < rows.words.size(); word += 3) {
    ++word_counts.at(rows.words[word]);
    ASSERT_LE(rows.words[word + 1], rows.words[word + 2]);
    ASSERT_LE(rows.words[word + 2], length);
  }
  for (int32_t column = 0; column < width; ++column) {
    for (int32_t row = 0; row < rows.row_count; ++row) {
      const int32_t code = rows.codes.at(column * rows.column_stride + row);
      ASSERT_TRUE(code < 0 ? ~code < word_counts[column] : code / kFormCount < length);
    }
  }
}

TEST(ScanRows, StaysWithinRandomText) {
  constexpr std::u16string_view kLikely = u"0123456789012..--e+,,,\"\"\n\r a";
  std::mt19937 random(1);
  int scanned = 0;
  for (int round = 0; round < 100000; ++round) {
    // With no terminator, so that a sanitizer sees a read past the end.
    std::vector<char16_t> text(random() % (round % 100 == 0 ? 400 : 14));
    for (char16_t& unit : text) {
      unit = random() % 8 == 0 ? char16_t(random()) : kLikely[random() % kLikely.size()];
    }
    const auto width = static_cast<int32_t>(random() % 4);
    if (const auto rows = scan_rows({text.data(), text.size()}, u',', width)) {
      expect_within_text(*rows, width, static_cast<int32_t>(text.size()));
      ++scanned;
    }
  }
  EXPECT_GT(scanned, 5000);
}

}  // namespace
}  // namespace lathe
