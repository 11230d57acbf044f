#include <algorithm>

#include "kernels/catalogue.h"

namespace lathe {
namespace {

const Flag* check_control(const KernelCall& call) {
  expect_dense(call.inputs[0], "the test", DType::kBool, {});
  if (call.blocks.size() != 2) {
    refuse("2 blocks", std::to_string(call.blocks.size()));
  }
  return call.inputs[0].as<Flag>();
}

// One row for each round, holding a value as that round found it.
struct Tape {
  const std::byte* value;
  std::byte* rows;
  int64_t row_bytes;
};

std::vector<Tape> check_tapes(const KernelCall& call, int64_t limit) {
  std::vector<Tape> tapes;
  for (size_t at = 1; at < call.inputs.size(); ++at) {
    const View& value = call.inputs[at];
    expect_dense(value, "a recorded value", value.dtype, {value.count()});
    expect_dense(call.outputs[at], "a tape", value.dtype, {limit, value.count()});
    tapes.push_back({value.data, call.outputs[at].data, value.count() * byte_size(value.dtype)});
  }
  return tapes;
}

}  // namespace

std::unique_ptr<Step> plan_if(KernelCall& call) {
  call.expect_counts(1, 0);
  const Flag* const test = check_control(call);
  return make_step([test, branches = std::move(call.blocks)](TaskPool& pool) {
    branches[*test != Flag{} ? 0 : 1].run(pool);
  });
}

std::unique_ptr<Step> plan_while(KernelCall& call) {
  call.expect_counts(std::max<size_t>(call.outputs.size(), 1), call.outputs.size());
  const Flag* const test = check_control(call);
  const int64_t limit = call.count("maxIterations");
  int32_t* round_count = nullptr;
  if (!call.outputs.empty()) {
    expect_dense(call.outputs[0], "the number of rounds", DType::kInt32, {});
    round_count = call.outputs[0].as<int32_t>();
  }
  return make_step([test, limit, round_count, tapes = check_tapes(call, limit),
                    blocks = std::move(call.blocks)](TaskPool& pool) {
    int64_t rounds = 0;
    for (blocks[0].run(pool); *test != Flag{}; ++rounds) {
      if (rounds == limit) {
        throw DataError("expected the loop to end within " + std::to_string(limit) + " iterations");
      }
      for (const Tape& tape : tapes) {
        std::copy_n(tape.value, tape.row_bytes, tape.rows + rounds * tape.row_bytes);
      }
      blocks[1].run(pool);
      blocks[0].run(pool);
    }
    for (const Tape& tape : tapes) {
      std::fill_n(tape.rows + rounds * tape.row_bytes, (limit - rounds) * tape.row_bytes,
                  std::byte{});
    }
    if (round_count != nullptr) {
      *round_count = static_cast<int32_t>(rounds);
    }
  });
}

}  // namespace lathe
