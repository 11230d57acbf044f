#include "runner/scaling.h"

#include <algorithm>
#include <cmath>

namespace lathe::runner {
namespace {

constexpr double kFlatFrom = 1e9;
constexpr double kNearestToLimit = 0.999;

double rank_of(double value, const std::vector<double>& landmarks) {
  if (value <= landmarks.front() || value >= landmarks.back()) {
    return value > landmarks.front() ? 1 : 0;
  }
  const auto last = static_cast<double>(landmarks.size() - 1);
  const auto [upper, beyond] = std::equal_range(landmarks.begin(), landmarks.end(), value);
  const auto below = static_cast<double>(upper - landmarks.begin());
  if (value < *upper) {
    return (below - 1 + (value - upper[-1]) / (*upper - upper[-1])) / last;
  }
  return (below + static_cast<double>(beyond - landmarks.begin()) - 1) / 2 / last;
}

double value_at(double rank, const std::vector<double>& landmarks) {
  const double position = std::clamp(rank, 0.0, 1.0) * static_cast<double>(landmarks.size() - 1);
  const double lower = landmarks[static_cast<size_t>(position)];
  const double upper = landmarks[static_cast<size_t>(std::ceil(position))];
  return lower + (upper - lower) * (position - std::floor(position));
}

}  // namespace

Scaling Scaling::read(Image& image) {
  return {static_cast<Kind>(image.integer()), image.numbers()};
}

double Scaling::apply(double value) const {
  if (kind == Kind::kNone || kind == Kind::kQuantile) {
    return kind == Kind::kNone ? value : rank_of(value, numbers);
  }
  const double scaled = (value - numbers[0]) / numbers[1];
  if (kind == Kind::kMinMax) {
    return numbers[2] + scaled * (numbers[3] - numbers[2]);
  }
  if (kind == Kind::kSmoothClip) {
    const double limit = numbers[2];
    const double limits = std::clamp(scaled / limit, -kFlatFrom, kFlatFrom);
    return (limit * limits) / std::sqrt(1 + limits * limits);
  }
  return scaled;
}

double Scaling::revert(double scaled) const {
  if (kind == Kind::kNone || kind == Kind::kQuantile) {
    return kind == Kind::kNone ? scaled : value_at(scaled, numbers);
  }
  const double offset = numbers[0];
  const double scale = numbers[1];
  if (kind == Kind::kMinMax) {
    return offset + ((scaled - numbers[2]) / (numbers[3] - numbers[2])) * scale;
  }
  if (kind == Kind::kSmoothClip) {
    const double limit = numbers[2];
    const double share = std::clamp(scaled / limit, -kNearestToLimit, kNearestToLimit);
    return offset + (scale * limit * share) / std::sqrt(1 - share * share);
  }
  return scaled * scale + offset;
}

}  // namespace lathe::runner
