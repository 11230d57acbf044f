#include "runner/head.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "algorithms/spell_numbers.h"
#include "runner/csv.h"
#include "runner/functions.h"

namespace lathe::runner {
namespace {

using Row = std::vector<double>;

double safe_log(double probability) {
  return node_log(std::max(probability, 0x1p-126));
}

double sigmoid(double log_odds) {
  return 1 / (1 + node_exp(-log_odds));
}

double interpolate(const Curve& curve, double score) {
  const Row& scores = curve.numbers;
  if (score <= scores.front() || score >= scores.back()) {
    return score <= scores.front() ? curve.probabilities.front() : curve.probabilities.back();
  }
  const auto high = std::ranges::upper_bound(scores, score) - scores.begin();
  const double along = (score - scores[high - 1]) / (scores[high] - scores[high - 1]);
  return (1 - along) * curve.probabilities[high - 1] + along * curve.probabilities[high];
}

// The probabilities of no and of yes.
Row follow(const Curve& curve, double log_odds) {
  if (curve.kind == Curve::Kind::kIsotonic) {
    const double yes = interpolate(curve, log_odds);
    return {1 - yes, yes};
  }
  if (curve.kind == Curve::Kind::kPlatt) {
    log_odds = curve.numbers[0] * log_odds + curve.numbers[1];
  } else if (curve.kind == Curve::Kind::kTemperature) {
    log_odds /= curve.numbers[0];
  }
  return {sigmoid(-log_odds), sigmoid(log_odds)};
}

// The softmax of the logarithms times `power`.
Row sharpened(Row row, double power) {
  std::ranges::transform(row, row.begin(), safe_log);
  const double largest = std::ranges::max(row);
  double total = 0;
  for (double& value : row) {
    value = node_exp(power * (value - largest));
    total += value;
  }
  for (double& value : row) {
    value /= total;
  }
  return row;
}

Row log_odds_of(const Row& row) {
  Row odds(row.size());
  for (size_t index = 1; index < row.size(); ++index) {
    odds[index] = odds[index - 1] + row[index - 1];
  }
  double after = 0;
  for (size_t index = row.size(); index-- > 0;) {
    odds[index] = safe_log(row[index]) - safe_log(odds[index] + after);
    after += row[index];
  }
  return odds;
}

Row calibrated(const Head& head, const Row& row) {
  if (head.curves.empty()) {
    return std::isnan(head.temperature) ? row : sharpened(row, 1 / head.temperature);
  }
  Row scores = log_odds_of(row);
  if (row.size() == 2) {
    return follow(head.curves[0], scores[1]);
  }
  for (size_t index = 0; index < scores.size(); ++index) {
    scores[index] = follow(head.curves[index], scores[index])[1];
  }
  return sharpened(scores, 1);
}

Curve read_curve(Image& image) {
  return {static_cast<Curve::Kind>(image.integer()), image.numbers(), image.numbers()};
}

}  // namespace

Head Head::read(Image& image) {
  return {image.index(),  image.texts(),   image.number(),       image.list(read_curve),
          image.number(), image.integer(), Scaling::read(image), image.number()};
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): a library without to_chars cannot build a runner
void Head::write(std::span<const float> outputs, std::string& row) const {
  if (classes.empty()) {
    const double value = scaling.revert(outputs[0]);
    const std::array cells = {value, value - margin, value + margin};
    row += spell_numbers(std::span(cells).first(std::isnan(margin) ? 1 : 3)).value() + ',';
    return;
  }
  const Row wide = calibrated(*this, Row(outputs.begin(), outputs.end()));
  const std::vector<float> probabilities(wide.begin(), wide.end());
  int64_t chosen = std::ranges::max_element(probabilities) - probabilities.begin();
  if (!std::isnan(threshold)) {
    const bool is_reached = probabilities[positive_class] >= static_cast<float>(threshold);
    chosen = is_reached ? positive_class : 1 - positive_class;
  }
  row += csv_cell(classes[chosen]) + ',' + spell_numbers(probabilities).value() + ',';
}
// NOLINTEND(bugprone-unchecked-optional-access)

}  // namespace lathe::runner
