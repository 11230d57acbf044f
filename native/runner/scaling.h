#pragma once

// The normalizers of src/data/normalizers, operation for operation.

#include "runner/image.h"

namespace lathe::runner {

struct Scaling {
  enum class Kind { kNone, kLinear, kMinMax, kSmoothClip, kQuantile };

  Kind kind = Kind::kNone;
  // An offset, a scale and the options; or the landmarks.
  std::vector<double> numbers;

  static Scaling read(Image& image);
  [[nodiscard]] double apply(double value) const;
  [[nodiscard]] double revert(double scaled) const;
};

}  // namespace lathe::runner
