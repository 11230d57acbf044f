#include "kernels/catalogue.h"

namespace lathe {
namespace {

const Flag* check_control(const KernelCall& call) {
  call.expect_counts(1, 0);
  expect_dense(call.inputs[0], "the test", DType::kBool, {});
  if (call.blocks.size() != 2) {
    refuse("2 blocks", std::to_string(call.blocks.size()));
  }
  return call.inputs[0].as<Flag>();
}

}  // namespace

std::unique_ptr<Step> plan_if(KernelCall& call) {
  const Flag* const test = check_control(call);
  return make_step([test, branches = std::move(call.blocks)](TaskPool& pool) {
    branches[*test != Flag{} ? 0 : 1].run(pool);
  });
}

std::unique_ptr<Step> plan_while(KernelCall& call) {
  const Flag* const test = check_control(call);
  const int64_t limit = call.count("maxIterations");
  return make_step([test, limit, blocks = std::move(call.blocks)](TaskPool& pool) {
    blocks[0].run(pool);
    for (int64_t rounds = 0; *test != Flag{}; ++rounds) {
      if (rounds == limit) {
        throw DataError("expected the loop to end within " + std::to_string(limit) + " iterations");
      }
      blocks[1].run(pool);
      blocks[0].run(pool);
    }
  });
}

}  // namespace lathe
