#include "algorithms/k_means.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <string>

#include "runtime/error.h"

namespace lathe {
namespace {

constexpr int kMostRounds = 300;
// Rounds end once the inertia falls by less than this share of itself.
constexpr double kTolerance = 1e-6;
constexpr int32_t kNoCluster = -1;

// The given rows as a [width, count] matrix.
std::vector<float> as_targets(const Points& points, std::span<const int64_t> rows) {
  const int64_t count = std::ssize(rows);
  std::vector<float> targets(points.width() * count);
  for (int64_t target = 0; target < count; ++target) {
    points.for_each_entry(rows[target], [&](int64_t column, float value) {
      targets[column * count + target] = value;
    });
  }
  return targets;
}

// Each seed is the best of a few candidates, drawn by their squared distance from the seeds so far.
std::vector<int64_t> choose_seeds(const Points& points, const KMeansOptions& options,
                                  uint32_t restart, const Workers& workers) {
  const int64_t rows = points.rows();
  const int64_t trials = 2 + static_cast<int64_t>(std::log(static_cast<double>(options.clusters)));
  std::vector<float> nearest(rows, std::numeric_limits<float>::infinity());
  std::vector<float> with_candidate(trials * rows);
  std::vector<double> cumulative(rows);
  std::iota(cumulative.begin(), cumulative.end(), 1.0);
  std::vector<int64_t> seeds;
  uint64_t draws = 0;
  while (std::ssize(seeds) < options.clusters) {
    std::vector<int64_t> candidates(seeds.empty() ? 1 : trials);
    for (int64_t& candidate : candidates) {
      const double mark = uniform_draw(options.seed, restart, draws++) * cumulative.back();
      candidate = std::ranges::upper_bound(cumulative, mark) - cumulative.begin();
      candidate = std::min(candidate, rows - 1);
    }
    const int64_t count = std::ssize(candidates);
    const auto keep_nearer = [&](int64_t row, std::span<float> distances) {
      for (int64_t trial = 0; trial < count; ++trial) {
        with_candidate[trial * rows + row] = std::min(nearest[row], distances[trial]);
      }
    };
    visit_distances_to(points, as_targets(points, candidates), count, workers, keep_nearer);

    std::vector<double> totals(count);
    for (int64_t trial = 0; trial < count; ++trial) {
      const float* distances = with_candidate.data() + trial * rows;
      totals[trial] = std::accumulate(distances, distances + rows, 0.0);
    }
    const int64_t best = std::ranges::min_element(totals) - totals.begin();
    seeds.push_back(candidates[best]);
    double sum = 0;
    for (int64_t row = 0; row < rows; ++row) {
      nearest[row] = with_candidate[best * rows + row];
      sum += nearest[row];
      cumulative[row] = sum;
    }
  }
  return seeds;
}

// The sum of each cluster's points. Few points move in late rounds, so only those are added again.
class ClusterSums {
 public:
  ClusterSums(const Points& points, int64_t clusters)
      : points_(points),
        labels_(points.rows(), kNoCluster),
        sizes_(clusters),
        sums_(clusters * points.width()) {}

  // Gives the number of points that moved.
  int64_t follow(std::span<const int32_t> labels) {
    int64_t moved = 0;
    for (int64_t row = 0; row < points_.rows(); ++row) {
      if (labels[row] == labels_[row]) {
        continue;
      }
      if (labels_[row] != kNoCluster) {
        add(row, labels_[row], -1);
      }
      add(row, labels[row], 1);
      labels_[row] = labels[row];
      ++moved;
    }
    return moved;
  }

  // `centres` is [width, clusters]. An empty cluster keeps its centre.
  void write_centres(bool spherical, std::span<float> centres) const {
    const int64_t width = points_.width();
    const int64_t clusters = std::ssize(sizes_);
    for (int64_t cluster = 0; cluster < clusters; ++cluster) {
      const double* sum = sums_.data() + cluster * width;
      const double divisor = spherical ? std::sqrt(std::inner_product(sum, sum + width, sum, 0.0))
                                       : static_cast<double>(sizes_[cluster]);
      if (sizes_[cluster] == 0 || divisor == 0) {
        continue;
      }
      const double scale = 1 / divisor;
      for (int64_t column = 0; column < width; ++column) {
        centres[column * clusters + cluster] = static_cast<float>(sum[column] * scale);
      }
    }
  }

 private:
  void add(int64_t row, int32_t cluster, int sign) {
    double* sum = sums_.data() + cluster * points_.width();
    points_.for_each_entry(row, [&](int64_t column, double value) { sum[column] += sign * value; });
    sizes_[cluster] += sign;
  }

  const Points& points_;
  std::vector<int32_t> labels_;
  std::vector<int64_t> sizes_;
  std::vector<double> sums_;
};

// Gives each empty cluster the point farthest from its centre, unless that is only by rounding.
void fill_empty_clusters(const Points& points, int64_t clusters, Clustering& clustering) {
  constexpr float kRounding = 1e-5F;
  std::vector<int64_t> sizes(clusters);
  for (const int32_t label : clustering.labels) {
    ++sizes[label];
  }
  std::vector<float>& distances = clustering.squared_distances;
  for (int32_t cluster = 0; cluster < clusters; ++cluster) {
    if (sizes[cluster] > 0) {
      continue;
    }
    const int64_t row = std::ranges::max_element(distances) - distances.begin();
    if (distances[row] > kRounding * points.squared_length(row)) {
      clustering.labels[row] = cluster;
      distances[row] = 0;
    }
  }
}

Clustering refine(const Points& points, std::vector<float> centres, const KMeansOptions& options,
                  const Workers& workers) {
  Clustering result{std::vector<int32_t>(points.rows()), std::vector<float>(points.rows()),
                    std::numeric_limits<double>::infinity()};
  const auto assign = [&](int64_t row, std::span<float> distances) {
    const auto nearest = std::ranges::min_element(distances);
    result.labels[row] = static_cast<int32_t>(nearest - distances.begin());
    result.squared_distances[row] = *nearest;
  };
  ClusterSums sums(points, options.clusters);
  for (int round = 0; round < kMostRounds; ++round) {
    visit_distances_to(points, centres, options.clusters, workers, assign);
    fill_empty_clusters(points, options.clusters, result);
    const double before = result.inertia;
    result.inertia =
        std::accumulate(result.squared_distances.begin(), result.squared_distances.end(), 0.0);
    if (sums.follow(result.labels) == 0 || before - result.inertia < kTolerance * result.inertia) {
      break;
    }
    sums.write_centres(options.spherical, centres);
  }
  return result;
}

}  // namespace

Clustering k_means(const Points& points, const KMeansOptions& options, const Workers& workers) {
  if (options.clusters < 1 || options.clusters > points.rows()) {
    refuse("from 1 to " + std::to_string(points.rows()) + " clusters",
           std::to_string(options.clusters));
  }
  if (options.restarts < 1) {
    refuse("at least one restart", std::to_string(options.restarts));
  }
  Clustering best;
  for (int64_t restart = 0; restart < options.restarts; ++restart) {
    const auto seeds = choose_seeds(points, options, static_cast<uint32_t>(restart), workers);
    Clustering found = refine(points, as_targets(points, seeds), options, workers);
    if (restart == 0 || found.inertia < best.inertia) {
      best = std::move(found);
    }
  }
  return best;
}

double mean_silhouette(const Points& points, std::span<const int32_t> labels, bool squared,
                       const Workers& workers) {
  const int64_t rows = points.rows();
  const auto is_label = [&](int32_t label) { return label >= 0 && label < rows; };
  if (std::ssize(labels) != rows || !std::ranges::all_of(labels, is_label)) {
    refuse("a label below " + std::to_string(rows) + " for each point", "other labels");
  }
  std::vector<double> sizes(std::ranges::max(labels) + 1);
  for (const int32_t label : labels) {
    ++sizes[label];
  }
  std::vector<double> scores(rows);
  visit_pair_distances(points, workers, [&](int64_t row, std::span<float> distances) {
    distances[row] = 0;
    std::vector<double> totals(sizes.size());
    for (int64_t other = 0; other < rows; ++other) {
      totals[labels[other]] += squared ? distances[other] : std::sqrt(distances[other]);
    }
    const int32_t own = labels[row];
    double apart = std::numeric_limits<double>::infinity();
    for (int32_t cluster = 0; cluster < std::ssize(sizes); ++cluster) {
      if (cluster != own && sizes[cluster] > 0) {
        apart = std::min(apart, totals[cluster] / sizes[cluster]);
      }
    }
    if (sizes[own] > 1 && std::isfinite(apart)) {
      const double within = totals[own] / (sizes[own] - 1);
      scores[row] = apart == within ? 0 : (apart - within) / std::max(apart, within);
    }
  });
  return std::accumulate(scores.begin(), scores.end(), 0.0) / static_cast<double>(rows);
}

}  // namespace lathe
