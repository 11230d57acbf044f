#include "kernels/catalogue.h"

namespace lathe {

std::unique_ptr<Step> plan_count(KernelCall& call) {
  call.expect_counts(1, 1);
  expect_dense(call.outputs[0], "the output", DType::kFloat64, {});
  const auto count = static_cast<double>(call.inputs[0].count());
  auto* const out = call.outputs[0].as<double>();
  return make_step([count, out](TaskPool&) { *out = count; });
}

}  // namespace lathe
