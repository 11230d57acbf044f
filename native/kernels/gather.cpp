#include <algorithm>

#include "kernels/catalogue.h"
#include "kernels/indices.h"

namespace lathe {
namespace {

constexpr int64_t kLeastGatheredPerTask = 30000;

// The operands of a gather, or of the scatter that undoes it.
struct Selection {
  std::span<const int32_t> indices;
  int64_t outer;
  int64_t size;
  int64_t count;
  int64_t inner;
};

Selection check_selection(const KernelCall& call, const View& whole, const View& selected) {
  expect_rank(whole, "an array", 3);
  const View& indices = call.inputs[1];
  const Selection selection{index_list(call, indices), whole.shape[0], whole.shape[1],
                            indices.count(), whole.shape[2]};
  expect_dense(whole, "the array", whole.dtype, whole.shape);
  expect_dense(selected, "the selection", whole.dtype,
               {selection.outer, selection.count, selection.inner});
  return selection;
}

template <typename T>
std::unique_ptr<Step> plan_typed_gather(const KernelCall& call, const Selection& selection) {
  const T* const source = call.inputs[0].as<T>();
  T* const out = call.outputs[0].as<T>();
  const auto cut =
      Partition::of(selection.outer * selection.count,
                    kLeastGatheredPerTask / (selection.inner + 1), 1, call.pool.threads());
  return make_step([=, parts = cut.parts()](TaskPool& pool) {
    check_indices(selection.indices, selection.size);
    pool.run(parts, [&](int64_t part, std::byte*) {
      int64_t outer = cut.begin(part) / selection.count;
      int64_t at = cut.begin(part) % selection.count;
      for (int64_t item = cut.begin(part); item < cut.end(part); ++item) {
        const T* row = source + (outer * selection.size + selection.indices[at]) * selection.inner;
        if (selection.inner == 1) {
          out[item] = *row;
        } else {
          std::copy_n(row, selection.inner, out + item * selection.inner);
        }
        if (++at == selection.count) {
          at = 0;
          ++outer;
        }
      }
    });
  });
}

}  // namespace

std::unique_ptr<Step> plan_gather(KernelCall& call) {
  call.expect_counts(2, 1);
  const Selection selection = check_selection(call, call.inputs[0], call.outputs[0]);
  return with_element_type(call.inputs[0].dtype, [&](auto element) {
    return plan_typed_gather<decltype(element)>(call, selection);
  });
}

std::unique_ptr<Step> plan_scatter(KernelCall& call) {
  call.expect_counts(3, 1);
  const View& whole = call.inputs[0];
  const Selection selection = check_selection(call, whole, call.inputs[2]);
  expect_dense(call.outputs[0], "the result", whole.dtype, whole.shape);
  return with_element_type(whole.dtype, [&](auto element) {
    using T = decltype(element);
    const T* const source = whole.as<T>();
    const T* const updates = call.inputs[2].as<T>();
    T* const out = call.outputs[0].as<T>();
    return make_step([=, total = whole.count()](TaskPool&) {
      check_indices(selection.indices, selection.size);
      std::copy_n(source, total, out);
      const T* update = updates;
      for (int64_t outer = 0; outer < selection.outer; ++outer) {
        for (const int32_t index : selection.indices) {
          T* const row = out + (outer * selection.size + index) * selection.inner;
          std::copy_n(update, selection.inner, row);
          update += selection.inner;
        }
      }
    });
  });
}

std::unique_ptr<Step> plan_scatter_add(KernelCall& call) {
  call.expect_counts(2, 1);
  const Selection selection = check_selection(call, call.outputs[0], call.inputs[0]);
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const T* const updates = call.inputs[0].as<T>();
    T* const out = call.outputs[0].as<T>();
    return make_step([=](TaskPool&) {
      check_indices(selection.indices, selection.size);
      std::fill_n(out, selection.outer * selection.size * selection.inner, T{});
      const T* update = updates;
      for (int64_t outer = 0; outer < selection.outer; ++outer) {
        for (const int32_t index : selection.indices) {
          T* const row = out + (outer * selection.size + index) * selection.inner;
          for (int64_t at = 0; at < selection.inner; ++at) {
            row[at] += *update++;
          }
        }
      }
    });
  });
}

}  // namespace lathe
