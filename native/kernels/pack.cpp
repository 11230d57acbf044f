#include <algorithm>

#include "kernels/catalogue.h"

namespace lathe {

Dims packed_shape(int64_t matrices, int64_t depth, int64_t columns) {
  return {matrices, depth, round_up(columns, kWidestLanes)};
}

std::unique_ptr<Step> plan_pack(KernelCall& call) {
  constexpr int64_t kLeastValuesPerTask = 16000;
  call.expect_counts(1, 1);
  const View source = call.inputs[0];
  expect_rank(source, "matrices", 3);
  const int64_t depth = source.shape[1];
  const int64_t columns = source.shape[2];
  const Dims shape = packed_shape(source.shape[0], depth, columns);
  expect_dense(call.outputs[0], "panels", source.dtype, shape);
  const int64_t blocks = divide_up(columns, kWidestPanel);
  const int64_t least = kLeastValuesPerTask / std::max<int64_t>(depth * kWidestPanel, 1);
  const auto cut = Partition::of(depth > 0 ? shape[0] * blocks : 0, least, 1, call.pool.threads());
  return with_float_type(source, [&](auto element) {
    using T = decltype(element);
    const auto pack = call.typed_routines<T>().pack_panels;
    T* const panels = call.outputs[0].as<T>();
    return make_step([=](TaskPool& pool) {
      pool.run(cut.parts(), [&](int64_t part, std::byte*) {
        for (int64_t item = cut.begin(part); item < cut.end(part); ++item) {
          const int64_t matrix = item / blocks;
          const int64_t column = item % blocks * kWidestPanel;
          const T* first = source.as<T>() + matrix * source.strides[0] + column * source.strides[2];
          pack({first, source.strides[1], source.strides[2]}, depth,
               std::min(columns - column, kWidestPanel),
               panels + (matrix * shape[2] + column) * depth);
        }
      });
    });
  });
}

}  // namespace lathe
