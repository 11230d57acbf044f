#include "kernels/catalogue.h"
#include "kernels/element_chain.h"
#include "kernels/narrow.h"

namespace lathe {

std::unique_ptr<Step> plan_map(KernelCall& call) {
  constexpr int64_t kLeastOperationsPerTask = 64000;
  constexpr int64_t kPartMultiple = 512;
  auto chain = ElementChain::plan(call, call.inputs, call.outputs);
  if (auto narrow = plan_narrow_map(call)) {
    return narrow;
  }
  const auto cost = static_cast<int64_t>(call.words("ops").size() + call.inputs.size() + 1);
  const auto cut = Partition::of(call.outputs[0].count(), kLeastOperationsPerTask / cost,
                                 kPartMultiple, call.pool.threads());
  return make_step([chain = std::move(chain), cut, parts = cut.parts()](TaskPool& pool) {
    pool.run(parts, [&](int64_t part, std::byte* scratch) {
      chain->run(cut.begin(part), cut.end(part) - cut.begin(part), scratch);
    });
  });
}

}  // namespace lathe
