#include <cmath>

#include "kernels/catalogue.h"
#include "test/cell_sizes.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

using Floats = std::vector<float>;

constexpr int64_t kTime = 6;
constexpr int64_t kFeatures = 5;
constexpr int64_t kUnits = 21;

// Runs both directions, and gives all results of the first series, whose padding is NaN.
Floats run_both(const CellSizes& cell, std::vector<int32_t> lengths, const Engine& engine) {
  const auto batch = static_cast<int64_t>(lengths.size());
  const int64_t gates = cell.gates * kUnits;
  Bench bench;
  std::vector<Floats> arrays;
  arrays.reserve(32);
  const auto add = [&](const Dims& shape, bool is_input) {
    const int64_t count = View{nullptr, DType::kFloat32, shape, {}}.count();
    return bench.view(arrays.emplace_back(is_input ? noise<float>(count) : Floats(count, NAN)),
                      shape);
  };
  const auto packed = [&](int64_t depth, int64_t columns) {
    Operand panels = add(packed_shape(1, depth, columns), false);
    bench.run(call("pack", {add({1, depth, columns}, true)}, {panels}), engine);
    return panels;
  };
  const Operand x = add({batch, kTime, kFeatures}, true);
  std::fill(arrays[0].begin() + lengths[0] * kFeatures, arrays[0].begin() + kTime * kFeatures, NAN);
  const Operand steps = bench.view(lengths, {batch});
  const Operand state = add({batch, cell.state * kUnits}, true);
  const Operand extra = add({cell.extra * kUnits}, true);
  const std::vector<Operand> forward = {
      x, steps, state, packed(kFeatures, gates), packed(kUnits, gates), add({gates}, true), extra};
  const Operand by_outputs = add({batch, kTime, kUnits}, true);
  const Operand turned = packed(gates, kUnits);

  const size_t first_result = arrays.size();
  const std::vector<Operand> results = {add({batch, kTime, kUnits}, false),
                                        add({batch, cell.state * kUnits}, false),
                                        add({batch, kTime, cell.taped * kUnits}, false),
                                        add({batch, kTime, kFeatures + kUnits + 1}, false)};
  const std::vector<Operand> slopes = {add({batch, kTime, cell.slopes * kUnits}, false),
                                       add({batch, cell.state * kUnits}, false)};
  const Attributes attributes{{{"reverse", {1}}},
                              {{"cell", {cell.name}}, {"activation", {"tanh"}}}};
  bench.run(call("recurrent", forward, results, attributes), engine);
  bench.run(call("recurrentBackward", {by_outputs, state, steps, results[2], turned, extra}, slopes,
                 attributes),
            engine);
  Floats found;
  for (size_t index = first_result; index < arrays.size(); ++index) {
    const Floats& values = arrays[index];
    found.insert(found.end(), values.begin(),
                 values.begin() + static_cast<int64_t>(values.size()) / batch);
  }
  return found;
}

TEST(Recurrent, GivesASeriesTheSameBitsInAnyBatchAndOnAnyEngine) {
  std::vector<int32_t> lengths(53, 4);
  for (size_t series = 1; series < lengths.size(); ++series) {
    lengths[series] = static_cast<int32_t>(series % (kTime + 1));
  }
  for (const CellSizes& cell : kCells) {
    const Floats alone = run_both(cell, {lengths[0]}, {});
    EXPECT_TRUE(std::all_of(alone.begin(), alone.end(), [](float x) { return std::isfinite(x); }));
    for (const Engine& engine : all_engines()) {
      EXPECT_TRUE(same_bits(run_both(cell, lengths, engine), alone)) << cell.name << engine.name();
    }
  }
}

TEST(Recurrent, RefusesALengthBeyondTheTimeAxis) {
  EXPECT_THROW(run_both(kLstm, {1, kTime + 1}, {}), DataError);
  EXPECT_THROW(run_both(kLstm, {1, -1}, {}), DataError);
}

}  // namespace
}  // namespace lathe::test
