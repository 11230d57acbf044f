#include "kernels/catalogue.h"

#include <map>

namespace lathe {

std::unique_ptr<Step> plan_kernel(const std::string& name, KernelCall& call) {
  using Planner = std::unique_ptr<Step> (*)(KernelCall&);
  static const std::map<std::string, Planner> planners = {
      {"argExtreme", &plan_arg_extreme},
      {"argsort", &plan_argsort},
      {"centredSums", &plan_centred_sums},
      {"convolve", &plan_convolve},
      {"convolveBackward", &plan_convolve_backward},
      {"convolveByWeights", &plan_convolve_by_weights},
      {"count", &plan_count},
      {"cumsum", &plan_cumsum},
      {"depthwise", &plan_depthwise},
      {"depthwiseBackward", &plan_depthwise_backward},
      {"depthwiseByWeights", &plan_depthwise_by_weights},
      {"eigh", &plan_eigh},
      {"gather", &plan_gather},
      {"if", &plan_if},
      {"map", &plan_map},
      {"matmul", &plan_matmul},
      {"maxPool", &plan_max_pool},
      {"moments", &plan_moments},
      {"pack", &plan_pack},
      {"pickTaps", &plan_pick_taps},
      {"random", &plan_random},
      {"recurrent", &plan_recurrent},
      {"recurrentBackward", &plan_recurrent_backward},
      {"reduce", &plan_reduce},
      {"resizeImage", &plan_resize_image},
      {"scatter", &plan_scatter},
      {"scatterAdd", &plan_scatter_add},
      {"softmax", &plan_softmax},
      {"softmaxCrossEntropy", &plan_softmax_cross_entropy},
      {"spreadTaps", &plan_spread_taps},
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
