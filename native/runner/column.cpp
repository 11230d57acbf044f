#include "runner/column.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "runner/text.h"
#include "runtime/error.h"

namespace lathe::runner {
namespace {

constexpr double kLargestSafeInteger = 0x1p53 - 1;

[[noreturn]] void refuse_cell(std::string_view text, const char* reason) {
  throw DataError(quoted(text) + " " + reason);
}

// 3 for 3.0 or 3,00. Any other text stays.
std::string_view without_zero_fraction(std::string_view text) {
  const size_t start = text.starts_with('-') ? 1 : 0;
  const size_t mark = text.find_first_not_of("0123456789", start);
  const bool has_mark = mark != kNone && mark > start && (text[mark] == '.' || text[mark] == ',');
  const bool is_whole =
      has_mark && mark + 1 < text.size() && text.find_first_not_of('0', mark + 1) == kNone;
  return is_whole ? text.substr(0, mark) : text;
}

// foldValue, for ASCII.
std::string folded(std::string_view text) {
  std::string fold;
  for (const char letter : text.size() > 1 ? lower_case(text) : std::string(text)) {
    const bool is_space = letter == ' ' || (letter >= '\t' && letter <= '\r');
    if (!is_space || !fold.ends_with(' ')) {
      fold += is_space ? ' ' : letter;
    }
  }
  return fold;
}

}  // namespace

Positions positions_of(const std::vector<std::string>& words) {
  Positions positions;
  for (size_t index = 0; index < words.size(); ++index) {
    positions.emplace(words[index], index);
  }
  return positions;
}

Spellings Spellings::read(Image& image) {
  return {positions_of(image.texts()), positions_of(image.texts()), positions_of(image.texts())};
}

Column Column::read(Image& image) {
  Column column;
  column.name_ = image.text();
  column.kind_ = static_cast<Kind>(image.integer());
  column.gaps_ = positions_of(image.texts());
  column.is_nullable_ = image.flag();
  column.least_ = image.number();
  column.most_ = image.number();
  column.takes_truths_ = image.flag();
  column.has_decimal_comma_ = image.flag();
  column.expects_percent_ = image.flag();
  column.is_closed_ = image.flag();
  column.is_respelt_ = image.flag();
  column.known_ = image.texts();
  column.exact_ = positions_of(column.known_);
  column.folded_ = positions_of(image.texts());
  return column;
}

Value Column::parse(std::string_view cell, const Spellings& spellings) const {
  const std::string_view text = trimmed(cell);
  Value value;
  if (!text.empty() && !gaps_.contains(text)) {
    if (kind_ == Kind::kText) {
      value.text = parse_text(text, spellings);
    } else {
      value.number = parse_number(text, spellings);
    }
  }
  if (value.number < least_ || value.number > most_) {
    refuse_cell(text, "is outside the schema's min and max");
  }
  if (!is_nullable_ && value.text.empty() && std::isnan(value.number)) {
    throw DataError("the value is missing, and the schema says nullable: false");
  }
  return value;
}

std::string Column::parse_text(std::string_view text, const Spellings& spellings) const {
  if (exact_.contains(text)) {
    return std::string(text);
  }
  if (is_respelt_) {
    if (std::string known = respell(text); !known.empty()) {
      return known;
    }
    if (spellings.surely_missing.contains(lower_case(text)) && text != "Nan" && text != "Null") {
      return "";
    }
  }
  if (is_closed_) {
    refuse_cell(text, "is not one of the column's states");
  }
  return std::string(text);
}

std::string Column::respell(std::string_view text) const {
  if (!is_ascii(text)) {
    refuse_cell(text,
                "is not spelt as in training, and a runner matches other spellings in ASCII only");
  }
  if (const auto found = folded_.find(folded(text)); found != folded_.end()) {
    return known_[found->second];
  }
  for (const std::string& form :
       {std::string(without_zero_fraction(text)), upper_case(text), lower_case(text)}) {
    if (exact_.contains(form)) {
      return form;
    }
  }
  return "";
}

double Column::parse_number(std::string_view text, const Spellings& spellings) const {
  if (kind_ == Kind::kBoolean) {
    if (const std::string_view digit = without_zero_fraction(text); digit == "0" || digit == "1") {
      return digit == "1" ? 1 : 0;
    }
  } else if (is_plain_number(text)) {
    return parse_plain_number(text);
  }
  const std::string word = lower_case(text);
  if (spellings.missing.contains(word)) {
    return kMissing;
  }
  const auto truth = spellings.truths.find(word);
  if (!takes_truths_ || truth == spellings.truths.end()) {
    refuse_cell(text, kind_ == Kind::kBoolean ? "is not true or false"
                                              : "is not a plain number, such as -1234.5");
  }
  return static_cast<double>(truth->second % 2);
}

double Column::parse_plain_number(std::string_view text) const {
  const std::string_view digits = text.substr(text.find_first_not_of("+-"));
  const size_t point = digits.find('.');
  if (has_decimal_comma_ && point <= 3 && point + 4 == digits.size() && digits.front() > '0') {
    refuse_cell(text, "could have a thousands separator, as training had decimal commas");
  }
  double size = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), size).ec != std::errc()) {
    refuse_cell(text, "is beyond the range of 64-bit numbers");
  }
  if (expects_percent_ && size > 1) {
    refuse_cell(text, "is above 1, in a column where 12% is written 0.12");
  }
  if (kind_ == Kind::kWholeNumber && (size != std::floor(size) || size > kLargestSafeInteger)) {
    refuse_cell(text, "is not a whole number below 2^53");
  }
  return text.starts_with('-') ? -size : size;
}

}  // namespace lathe::runner
