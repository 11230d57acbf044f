#pragma once

#include <cstdint>

namespace lathe::test {

// In units.
struct CellSizes {
  const char* name;
  int64_t gates, state, extra, taped, slopes;
};

constexpr CellSizes kLstm = {"lstm", 4, 2, 3, 5, 4};
constexpr CellSizes kCells[] = {kLstm, {"gru", 3, 1, 1, 5, 4}, {"simple", 1, 1, 0, 1, 1}};

}  // namespace lathe::test
