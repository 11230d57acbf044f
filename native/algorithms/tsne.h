#pragma once

#include "algorithms/points.h"
#include "algorithms/quadtree.h"

namespace lathe {

struct TsneOptions {
  // About the number of neighbours that each point stays near. At least 1.
  double perplexity = 30;
  int64_t iterations = 1000;
  uint64_t seed = 0;
};

// Barnes-Hut t-SNE (van der Maaten, 2014), from the first two principal components.
//
// Same bits: one task adds up all the forces on a point, and one thread adds over the points.
std::vector<Position> tsne(const Points& points, const TsneOptions& options,
                           const Workers& workers);

}  // namespace lathe
