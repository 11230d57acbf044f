#pragma once

// From one of the network's outputs to the cells of `predict`, by way of src/decisions.

#include <span>

#include "runner/scaling.h"

namespace lathe::runner {

// Takes the log-odds of a yes to a probability.
struct Curve {
  enum class Kind { kNone, kTemperature, kPlatt, kIsotonic };

  Kind kind = Kind::kNone;
  // The temperature; the slope and the intercept; or the log-odds that `probabilities` belong to.
  std::vector<double> numbers;
  std::vector<double> probabilities;
};

// A number that the model lacks is NaN.
struct Head {
  size_t output = 0;
  // Empty for a regression.
  std::vector<std::string> classes;
  double temperature = 0;
  std::vector<Curve> curves;
  double threshold = 0;
  int64_t positive_class = 0;
  Scaling scaling;
  double margin = 0;

  static Head read(Image& image);
  // Adds each cell and a comma.
  void write(std::span<const float> outputs, std::string& row) const;
};

}  // namespace lathe::runner
