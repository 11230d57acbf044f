#pragma once

// Transforms, taken apart by src/interop/runner/operations.ts into steps from one value to another.

#include "runner/column.h"

namespace lathe::runner {

struct Operation {
  enum class Kind {
    kPosition,
    kNumberPosition,
    kEquals,
    kIsMissing,
    kFillNumber,
    kFillText,
    kClip,
    kLog,
    kBin,
    kLabel,
    kGroup,
  };

  Kind kind = Kind::kPosition;
  // Among a row's values: those of its columns, and then one for each operation.
  size_t operand = 0;
  // The column of the file that the value comes from.
  size_t column = 0;
  std::vector<double> numbers;
  std::vector<std::string> words;
  Positions positions;

  static Operation read(Image& image);
  [[nodiscard]] Value apply(const Value& value) const;
};

// Whether an operation found no place for a value that was there.
bool is_unseen(const Value& value, const Value& result);

}  // namespace lathe::runner
