#include "kernels/catalogue.h"

#include <map>

namespace lathe {

std::unique_ptr<Step> plan_kernel(const std::string& name, KernelCall& call) {
  using Planner = std::unique_ptr<Step> (*)(KernelCall&);
  static const std::map<std::string, Planner> planners = {
      {"argExtreme", &plan_arg_extreme},
      {"argsort", &plan_argsort},
      {"convolve", &plan_convolve},
      {"convolveBackward", &plan_convolve_backward},
      {"convolveByWeights", &plan_convolve_by_weights},
      {"count", &plan_count},
      {"cumsum", &plan_cumsum},
      {"eigh", &plan_eigh},
      {"gather", &plan_gather},
      {"if", &plan_if},
      {"map", &plan_map},
      {"matmul", &plan_matmul},
      {"maxPool", &plan_max_pool},
      {"random", &plan_random},
      {"reduce", &plan_reduce},
      {"resizeImage", &plan_resize_image},
      {"routeTaps", &plan_route_taps},
      {"scatter", &plan_scatter},
      {"scatterAdd", &plan_scatter_add},
      {"softmax", &plan_softmax},
      {"softmaxCrossEntropy", &plan_softmax_cross_entropy},
      {"warp", &plan_warp},
      {"while", &plan_while},
  };
  const auto found = planners.find(name);
  if (found == planners.end()) {
    refuse("a known kernel", name);
  }
  return found->second(call);
}

}  // namespace lathe
