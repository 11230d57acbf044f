#include "runner/operation.h"

#include <algorithm>
#include <cmath>

#include "runner/functions.h"
#include "runtime/error.h"

namespace lathe::runner {
namespace {

bool is_missing(const Value& value) {
  return value.text.empty() && std::isnan(value.number);
}

template <typename Number>
Value number(Number value) {
  return {static_cast<double>(value), ""};
}

Value logarithm(double value, double offset, double divisor) {
  const double result = (offset == 1 ? node_log1p(value) : node_log(value + offset)) / divisor;
  if (!std::isfinite(result)) {
    throw DataError("the transform log has no result for this value");
  }
  return number(result);
}

}  // namespace

Operation Operation::read(Image& image) {
  Operation operation{static_cast<Kind>(image.integer()),
                      image.index(),
                      image.index(),
                      image.numbers(),
                      image.texts(),
                      {}};
  operation.positions = positions_of(operation.words);
  return operation;
}

Value Operation::apply(const Value& value) const {
  const bool is_gap = is_missing(value);
  switch (kind) {
    case Kind::kPosition: {
      const auto found = positions.find(value.text);
      return is_gap || found == positions.end() ? Value{} : number(found->second);
    }
    case Kind::kNumberPosition: {
      const auto found = std::ranges::find(numbers, value.number);
      return found == numbers.end() ? Value{} : number(found - numbers.begin());
    }
    case Kind::kEquals:
      return number(value.number == numbers[0]);
    case Kind::kIsMissing:
      return number(is_gap);
    case Kind::kFillNumber:
      return is_gap ? number(numbers[0]) : value;
    case Kind::kFillText:
      return is_gap ? Value{kMissing, words[0]} : value;
    case Kind::kClip:
      return number(std::clamp(value.number, numbers[0], numbers[1]));
    case Kind::kLog:
      return is_gap ? value : logarithm(value.number, numbers[0], numbers[1]);
    case Kind::kBin:
      return is_gap ? value
                    : number(std::ranges::upper_bound(numbers, value.number) - numbers.begin());
    case Kind::kLabel:
      return is_gap ? value : Value{kMissing, words[static_cast<size_t>(value.number)]};
    case Kind::kGroup:
      break;
  }
  // The last word stands for all that are not listed.
  return is_gap || positions.contains(value.text) ? value : Value{kMissing, words.back()};
}

bool is_unseen(const Value& value, const Value& result) {
  return !is_missing(value) && is_missing(result);
}

}  // namespace lathe::runner
