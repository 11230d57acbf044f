#pragma once

// Reads plain cells as src/data/schema/cells.ts does, and refuses all others.

#include <limits>
#include <map>
#include <string_view>

#include "runner/image.h"

namespace lathe::runner {

constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

// A number or a text. With neither, it is missing.
struct Value {
  double number = kMissing;
  std::string text;
};

// Each word's position in a list.
using Positions = std::map<std::string, size_t, std::less<>>;

Positions positions_of(const std::vector<std::string>& words);

// Words in lower case, which all columns share.
struct Spellings {
  Positions missing;
  Positions surely_missing;
  // A word for false, and then its opposite.
  Positions truths;

  static Spellings read(Image& image);
};

class Column {
 public:
  static Column read(Image& image);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] Value parse(std::string_view cell, const Spellings& spellings) const;

 private:
  enum class Kind { kText, kNumber, kWholeNumber, kBoolean };

  [[nodiscard]] std::string parse_text(std::string_view text, const Spellings& spellings) const;
  [[nodiscard]] std::string respell(std::string_view text) const;
  [[nodiscard]] double parse_number(std::string_view text, const Spellings& spellings) const;
  [[nodiscard]] double parse_plain_number(std::string_view text) const;

  std::string name_;
  Kind kind_ = Kind::kText;
  Positions gaps_;
  bool is_nullable_ = true;
  double least_ = 0;
  double most_ = 0;
  bool takes_truths_ = false;
  bool has_decimal_comma_ = false;
  bool expects_percent_ = false;
  bool is_closed_ = false;
  bool is_respelt_ = false;
  std::vector<std::string> known_;
  Positions exact_;
  Positions folded_;
};

}  // namespace lathe::runner
