#pragma once

// Math.exp, Math.log and Math.log1p to the last bit. Node computes them by the methods of fdlibm,
// which round otherwise than a system's C library, so the order of every operation here matters.

namespace lathe::runner {

double node_exp(double x);
double node_log(double x);
double node_log1p(double x);

}  // namespace lathe::runner
