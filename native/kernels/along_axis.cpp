// Kernels that walk along one axis in rising order.

#include <algorithm>
#include <limits>
#include <numeric>

#include "kernels/catalogue.h"
#include "kernels/indices.h"

namespace lathe {
namespace {

constexpr int64_t kLeastElementsPerTask = 30000;

// Calls `work(index)` for each index of the first axis. One task does all of a call's work.
template <typename Work>
std::unique_ptr<Step> for_each_outer(const KernelCall& call, Work work) {
  const View& input = call.inputs[0];
  const int64_t outer = input.count() == 0 ? 0 : input.shape[0];
  const int64_t block = outer == 0 ? 1 : input.count() / outer;
  const auto cut = Partition::of(outer, kLeastElementsPerTask / block, 1, call.pool.threads());
  return make_step([=](TaskPool& pool) {
    pool.run(cut.parts(), [&](int64_t part, std::byte*) {
      for (int64_t index = cut.begin(part); index < cut.end(part); ++index) {
        work(index);
      }
    });
  });
}

const View& checked_input(const KernelCall& call, size_t rank) {
  call.expect_counts(1, 1);
  const View& input = call.inputs[0];
  expect_rank(input, "an array", rank);
  expect_dense(input, "the array", input.dtype, input.shape);
  return input;
}

void expect_int32_count(const View& input, int64_t least) {
  if (input.shape[1] < least || input.shape[1] > std::numeric_limits<int32_t>::max()) {
    refuse("a count from " + std::to_string(least) + " to 2^31 - 1", input.describe());
  }
}

// Every byte but 0 is the same true.
template <typename T>
auto comparable(T value) {
  if constexpr (std::is_same_v<T, Flag>) {
    return value != Flag{};
  } else {
    return value;
  }
}

template <typename T>
bool is_nan(T value) {
  return value != value;
}

template <typename T>
bool is_ahead(T left, T right, bool descending) {
  return descending ? comparable(right) < comparable(left) : comparable(left) < comparable(right);
}

template <typename T>
std::unique_ptr<Step> plan_typed_cumsum(const KernelCall& call) {
  const T* const input = call.inputs[0].as<T>();
  T* const output = call.outputs[0].as<T>();
  const int64_t count = call.inputs[0].shape[1];
  const int64_t inner = call.inputs[0].shape[2];
  const bool reverse = call.count("reverse") != 0;
  const int64_t step = reverse ? -inner : inner;
  return for_each_outer(call, [=](int64_t outer) {
    int64_t row = (outer * count + (reverse ? count - 1 : 0)) * inner;
    std::copy_n(input + row, inner, output + row);
    for (int64_t done = 1; done < count; ++done) {
      row += step;
      for (int64_t at = row; at < row + inner; ++at) {
        output[at] = output[at - step] + input[at];
      }
    }
  });
}

}  // namespace

std::unique_ptr<Step> plan_cumsum(KernelCall& call) {
  const View& input = checked_input(call, 3);
  expect_dense(call.outputs[0], "the sums", input.dtype, input.shape);
  if (input.dtype == DType::kInt64) {
    // Unsigned, so that overflow wraps.
    return plan_typed_cumsum<uint64_t>(call);
  }
  return with_float_type(input,
                         [&](auto element) { return plan_typed_cumsum<decltype(element)>(call); });
}

std::unique_ptr<Step> plan_arg_extreme(KernelCall& call) {
  const View& input = checked_input(call, 3);
  expect_int32_count(input, 1);
  const int64_t count = input.shape[1];
  const int64_t inner = input.shape[2];
  expect_dense(call.outputs[0], "the indices", DType::kInt32, {input.shape[0], inner});
  const bool largest = call.count("largest") != 0;
  auto* const output = call.outputs[0].as<int32_t>();
  return with_element_type(input.dtype, [&](auto element) {
    using T = decltype(element);
    const T* const source = input.as<T>();
    return for_each_outer(call, [=](int64_t outer) {
      const T* const values = source + outer * count * inner;
      int32_t* const best = output + outer * inner;
      std::fill_n(best, inner, 0);
      for (int32_t index = 1; index < count; ++index) {
        for (int64_t at = 0; at < inner; ++at) {
          const T leader = values[best[at] * inner + at];
          const T value = values[index * inner + at];
          if (is_ahead(value, leader, largest) || (is_nan(value) && !is_nan(leader))) {
            best[at] = index;
          }
        }
      }
    });
  });
}

std::unique_ptr<Step> plan_argsort(KernelCall& call) {
  const View& input = checked_input(call, 2);
  expect_int32_count(input, 0);
  expect_dense(call.outputs[0], "the indices", DType::kInt32, input.shape);
  expect_apart_from_outputs(call, input, "values to sort");
  const int64_t count = input.shape[1];
  const bool descending = call.count("descending") != 0;
  auto* const output = call.outputs[0].as<int32_t>();
  return with_element_type(input.dtype, [&](auto element) {
    using T = decltype(element);
    const T* const source = input.as<T>();
    return for_each_outer(call, [=](int64_t row) {
      const T* const values = source + row * count;
      int32_t* const order = output + row * count;
      std::iota(order, order + count, 0);
      // Ties go by index, which is stable without the buffer that std::stable_sort allocates.
      std::sort(order, order + count, [=](int32_t left, int32_t right) {
        if (is_nan(values[left]) != is_nan(values[right])) {
          return is_nan(values[right]);
        }
        if (is_ahead(values[left], values[right], descending)) {
          return true;
        }
        return !is_ahead(values[right], values[left], descending) && left < right;
      });
    });
  });
}

}  // namespace lathe
