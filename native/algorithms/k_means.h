#pragma once

#include "algorithms/points.h"

namespace lathe {

struct KMeansOptions {
  int64_t clusters = 2;
  int64_t restarts = 10;
  uint64_t seed = 0;
  // Keeps the centres at length 1, which clusters points of length 1 by their cosine.
  bool spherical = false;
};

struct Clustering {
  std::vector<int32_t> labels;
  // From each point to its centre.
  std::vector<float> squared_distances;
  double inertia = 0;
};

// Lloyd's algorithm from greedy k-means++ seeds. Gives the restart of least inertia. A cluster can
// be left empty only if there are fewer distinct points than clusters.
//
// Same bits: a task finds distances for whole points, and one thread adds up points in row order.
Clustering k_means(const Points& points, const KMeansOptions& options, const Workers& workers);

// The mean silhouette, from -1 to 1. A point that is alone in its cluster counts as 0. With
// `squared`, distances are squared: twice the cosine distance, for points of length 1.
double mean_silhouette(const Points& points, std::span<const int32_t> labels, bool squared,
                       const Workers& workers);

}  // namespace lathe
