#include "algorithms/tsne.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

#include "algorithms/affinities.h"
#include "runtime/error.h"

namespace lathe {
namespace {

constexpr float kAngle = 0.5F;
// In the first quarter of the iterations neighbours attract more, so that clusters form.
constexpr float kExaggeration = 12;
constexpr double kInitialDeviation = 1e-4;
constexpr double kLeastDeviation = kInitialDeviation / 100;
constexpr int64_t kRowsPerTask = 128;

enum Stream : uint32_t { kFirstAxis, kSecondAxis, kJitter };

using Vector = std::vector<double>;

double dot(const Vector& left, const Vector& right) {
  return std::inner_product(left.begin(), left.end(), right.begin(), 0.0);
}

void normalise(Vector& vector) {
  const double length = std::sqrt(dot(vector, vector));
  for (double& value : vector) {
    value = length > 0 ? value / length : 0;
  }
}

// Each point's score on the leading principal component, by power iteration, at length 1. The
// scores are kept at right angles to `earlier`.
Vector principal_scores(const Points& points, const Vector& earlier, uint64_t seed, Stream stream,
                        const Workers& workers) {
  constexpr int kRounds = 15;
  const int64_t rows = points.rows();
  Vector axis(points.width());
  for (size_t column = 0; column < axis.size(); ++column) {
    axis[column] = uniform_draw(seed, stream, column) - 0.5;
  }
  Vector scores(rows);
  for (int round = 0; round < kRounds; ++round) {
    workers.throw_if_stopped();
    workers.pool.run(divide_up(rows, kRowsPerTask), [&](int64_t task, std::byte*) {
      const int64_t end = std::min(rows, (task + 1) * kRowsPerTask);
      for (int64_t row = task * kRowsPerTask; row < end; ++row) {
        double sum = 0;
        points.for_each_entry(row,
                              [&](int64_t column, float value) { sum += value * axis[column]; });
        scores[row] = sum;
      }
    });
    // Centring the scores stands for centring the points, which would fill sparse ones.
    const double mean =
        std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(rows);
    const double overlap = dot(scores, earlier);
    for (int64_t row = 0; row < rows; ++row) {
      scores[row] -= mean + overlap * earlier[row];
    }
    normalise(scores);
    std::ranges::fill(axis, 0.0);
    for (int64_t row = 0; row < rows; ++row) {
      const double score = scores[row];
      points.for_each_entry(row,
                            [&](int64_t column, float value) { axis[column] += value * score; });
    }
  }
  return scores;
}

std::vector<Position> initial_positions(const Points& points, uint64_t seed,
                                        const Workers& workers) {
  const int64_t rows = points.rows();
  const Vector x = principal_scores(points, Vector(rows), seed, kFirstAxis, workers);
  const Vector y = principal_scores(points, x, seed, kSecondAxis, workers);
  const double root_rows = std::sqrt(static_cast<double>(rows));
  uint64_t draws = 0;
  // Without jitter, points on a line could never leave it.
  const auto place = [&](double score) {
    const double jitter = 0.01 * (uniform_draw(seed, kJitter, draws++) - 0.5);
    return static_cast<float>(kInitialDeviation * (score * root_rows + jitter));
  };
  std::vector<Position> positions(rows);
  for (int64_t row = 0; row < rows; ++row) {
    positions[row] = {place(x[row]), place(y[row])};
  }
  return positions;
}

void attract(const Affinities& affinities, std::span<const Position> positions, TaskPool& pool,
             std::span<Position> attractions) {
  const int64_t rows = std::ssize(positions);
  pool.run(divide_up(rows, kRowsPerTask), [&](int64_t task, std::byte*) {
    const int64_t end = std::min(rows, (task + 1) * kRowsPerTask);
    for (int64_t row = task * kRowsPerTask; row < end; ++row) {
      Position force;
      for (int64_t at = affinities.offsets[row]; at < affinities.offsets[row + 1]; ++at) {
        const auto [neighbour, probability] = affinities.entries[at];
        const float dx = positions[row].x - positions[neighbour].x;
        const float dy = positions[row].y - positions[neighbour].y;
        const float pull = probability / (1 + dx * dx + dy * dy);
        force = {force.x + pull * dx, force.y + pull * dy};
      }
      attractions[row] = force;
    }
  });
}

// One coordinate's descent, with momentum and a gain that grows while its direction holds.
struct Descent {
  float velocity = 0;
  float gain = 1;

  float step(float slope, float rate, float momentum) {
    gain = velocity * slope < 0 ? gain + 0.2F : std::max(gain * 0.8F, 0.01F);
    velocity = momentum * velocity - rate * gain * slope;
    return velocity;
  }
};

// Exaggeration can draw a small set together until rounding makes it one point, which nothing can
// part again. At this size the forces are linear, so enlarging the map keeps its course.
void keep_from_collapsing(std::span<Position> positions, std::span<Descent> descents) {
  const auto count = static_cast<double>(positions.size());
  double mean_x = 0;
  double mean_y = 0;
  for (const Position& position : positions) {
    mean_x += position.x / count;
    mean_y += position.y / count;
  }
  double squares = 0;
  for (const Position& position : positions) {
    const double dx = position.x - mean_x;
    const double dy = position.y - mean_y;
    squares += dx * dx + dy * dy;
  }
  const double deviation = std::sqrt(squares / count);
  if (deviation == 0 || deviation >= kLeastDeviation) {
    return;
  }
  const double scale = kInitialDeviation / deviation;
  for (Position& position : positions) {
    position = {static_cast<float>(scale * (position.x - mean_x)),
                static_cast<float>(scale * (position.y - mean_y))};
  }
  for (Descent& descent : descents) {
    descent.velocity *= static_cast<float>(scale);
  }
}

}  // namespace

std::vector<Position> tsne(const Points& points, const TsneOptions& options,
                           const Workers& workers) {
  if (!(options.perplexity >= 1)) {
    refuse("a perplexity of 1 or more", std::to_string(options.perplexity));
  }
  const int64_t rows = points.rows();
  if (rows == 1) {
    return {Position{}};
  }
  const Affinities affinities = find_affinities(points, options.perplexity, workers);
  std::vector<Position> positions = initial_positions(points, options.seed, workers);
  std::vector<Position> attractions(rows);
  std::vector<Repulsion> repulsions(rows);
  std::vector<Descent> descents(2 * rows);
  Quadtree tree;
  for (int64_t iteration = 0; iteration < options.iterations; ++iteration) {
    workers.throw_if_stopped();
    tree.build(positions);
    tree.repel(kAngle, workers.pool, repulsions);
    attract(affinities, positions, workers.pool, attractions);
    double closeness = 0;
    for (const Repulsion& repulsion : repulsions) {
      closeness += repulsion.closeness;
    }
    const auto push = static_cast<float>(1 / std::max(closeness, 1e-12));
    const bool is_early = iteration < options.iterations / 4;
    const float pull = is_early ? kExaggeration : 1;
    const float momentum = is_early ? 0.5F : 0.8F;
    // The largest stable rate (Belkina et al., 2019). The gradient's factor of 4 is in it.
    const float rate = static_cast<float>(rows) / pull;
    for (int64_t row = 0; row < rows; ++row) {
      const Position slope{pull * attractions[row].x - push * repulsions[row].force.x,
                           pull * attractions[row].y - push * repulsions[row].force.y};
      positions[row].x += descents[2 * row].step(slope.x, rate, momentum);
      positions[row].y += descents[2 * row + 1].step(slope.y, rate, momentum);
    }
    keep_from_collapsing(positions, descents);
  }
  return positions;
}

}  // namespace lathe
