#pragma once

// The sketch behind a column's quantiles.

#include <span>
#include <vector>

namespace lathe {

struct TallyEntry {
  double value;
  double count;
};

// Different values in rising order, each with how often it occurs.
using Tally = std::vector<TallyEntry>;

// Adds each of `values`, which are in any order and not NaN, `times` times.
Tally add_to_tally(std::span<const TallyEntry> tally, std::span<const double> values, double times);

// Merges neighbours into their mean, in groups of at most `largest_group` values. The least and the
// greatest value stay as they are, and so does any that is common.
void compress_tally(Tally& tally, double largest_group);

}  // namespace lathe
