#pragma once

#include <string_view>

#include "runner/csv.h"
#include "runner/network.h"

namespace lathe::runner {

constexpr std::string_view kNpyMagic = "\x93NUMPY";

// The examples for one input, in its own dtype.
struct Examples {
  std::string values;
  int64_t rows = 0;
  // Zero unless they are series.
  int64_t steps = 0;
};

Examples read_npy(std::string file, const Port& port);

// As src/data/writers/npy.ts writes it.
void write_npy(std::span<const float> values, const Dims& shape, const Sink& sink);

}  // namespace lathe::runner
