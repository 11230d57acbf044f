#pragma once

#include <string>
#include <vector>

#include "kernels/simd/routines.h"

namespace lathe {

// The instruction sets that this build and this processor have, fastest first.
std::vector<const Routines*> available_routines();

// The fastest set for an empty name.
const Routines& routines_named(const std::string& name);

// The processors that this process may use, by affinity mask and container quota.
int usable_processors();

}  // namespace lathe
