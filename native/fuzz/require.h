#pragma once

#include <cstdio>
#include <cstdlib>

namespace lathe::fuzz {

// Stops the fuzzer, which saves the input.
inline void require(bool holds, const char* promise) {
  if (!holds) {
    std::fprintf(stderr, "Broken promise: %s\n", promise);
    std::abort();
  }
}

}  // namespace lathe::fuzz
