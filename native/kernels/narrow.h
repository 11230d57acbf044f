#pragma once

// For small float32 matrices whose rows each fit in a register, where finding one's way costs more
// than the arithmetic. Every address is settled when the step is planned. The bits are those of the
// general kernels, whose checks must have passed. Both give null for work that does not qualify.

#include "kernels/kernel.h"

namespace lathe {

std::unique_ptr<Step> plan_narrow_product(const KernelCall& call);
std::unique_ptr<Step> plan_narrow_map(const KernelCall& call);

}  // namespace lathe
