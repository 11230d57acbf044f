#pragma once

#include "algorithms/points.h"

namespace lathe {

// t-SNE's joint probabilities, as compressed rows. They are symmetric, and add up to 1.
struct Affinities {
  struct Entry {
    int32_t neighbour;
    float probability;
  };

  std::vector<int64_t> offsets;
  std::vector<Entry> entries;
};

// Over each point's 3 × perplexity nearest neighbours, found exactly. Needs two points or more.
Affinities find_affinities(const Points& points, double perplexity, const Workers& workers);

}  // namespace lathe
