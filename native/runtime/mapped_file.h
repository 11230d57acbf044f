#pragma once

#include <cstdint>

#include "runtime/program.h"

namespace lathe {

// Maps the first `bytes` of an open file. Writes to the memory never reach the file.
Buffer map_file(int descriptor, int64_t bytes);

void unmap_file(const Buffer& mapping);

// Asks the system to start reading this part of a mapping, and does not wait for it.
void prefetch_mapped(const std::byte* start, int64_t bytes);

}  // namespace lathe
