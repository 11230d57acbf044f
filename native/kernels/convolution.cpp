#include "kernels/catalogue.h"
#include "kernels/depthwise_convolution.h"
#include "kernels/element_chain.h"
#include "kernels/patch_convolution.h"

namespace lathe {
namespace {

Convolution describe_convolution(const KernelCall& call, const View& images, const View& filtered) {
  const Convolution shape{Window::between(call, images, filtered), images.shape[3],
                          filtered.shape[3], call.count("groups")};
  if (shape.groups == 0 || shape.channels % shape.groups != 0 ||
      shape.filters % shape.groups != 0) {
    refuse("groups that divide " + describe({shape.channels, shape.filters}),
           std::to_string(shape.groups));
  }
  checked_multiply(shape.window.taps(), shape.channels);
  return shape;
}

bool is_depthwise(const Convolution& shape) {
  return shape.groups > 1 && shape.groups == shape.channels && shape.groups == shape.filters;
}

// The layout in which the two backward kernels hold weights.
Dims backward_layout(const Convolution& shape) {
  return is_depthwise(shape) ? Dims{shape.patch_size(), shape.filters}
                             : Dims{shape.filters, shape.patch_size()};
}

double cost_per_position(const Convolution& shape) {
  return static_cast<double>(shape.patch_size()) * static_cast<double>(shape.filters);
}

// Calls `plan(method, element)`.
template <typename Planner>
std::unique_ptr<Step> with_method(const KernelCall& call, const Convolution& shape,
                                  const Planner& plan) {
  return with_float_type(call.outputs[0], [&](auto element) {
    using T = decltype(element);
    return is_depthwise(shape) ? plan(DepthwiseConvolution<T>(call, shape), element)
                               : plan(PatchConvolution<T>(call, shape), element);
  });
}

}  // namespace

std::unique_ptr<Step> plan_convolve(KernelCall& call) {
  const std::shared_ptr<ElementChain> epilogue = ElementChain::plan_epilogue(call);
  const Convolution shape = describe_convolution(call, call.inputs[0], call.outputs[0]);
  expect_dense(call.inputs[1], "weights", call.inputs[0].dtype,
               {shape.patch_size(), shape.filters});
  const Partition cut =
      share_by_cost(shape.window.positions(), cost_per_position(shape), call.pool.threads());
  return with_method(call, shape, [&](auto method, auto element) {
    using T = decltype(element);
    const T* const images = call.inputs[0].as<T>();
    const T* const weights = call.inputs[1].as<T>();
    T* const out = call.outputs[0].as<T>();
    return make_step([=](TaskPool& pool) {
      pool.run(cut.parts(), [&](int64_t part, std::byte* scratch) {
        for (int64_t begin = cut.begin(part); begin < cut.end(part); begin += method.block()) {
          const int64_t end = std::min(begin + method.block(), cut.end(part));
          method.forward(images, weights, out, begin, end, reinterpret_cast<T*>(scratch));
          if (epilogue) {
            epilogue->run(begin * shape.filters, (end - begin) * shape.filters, scratch);
          }
        }
      });
    });
  });
}

std::unique_ptr<Step> plan_convolve_backward(KernelCall& call) {
  const std::shared_ptr<ElementChain> epilogue = ElementChain::plan_epilogue(call);
  const Convolution shape = describe_convolution(call, call.outputs[0], call.inputs[0]);
  expect_dense(call.inputs[1], "weights", call.inputs[0].dtype, backward_layout(shape));
  const int64_t positions = shape.window.positions_per_image();
  const int64_t values = shape.window.pixels_per_image() * shape.channels;
  const double cost = static_cast<double>(positions) * cost_per_position(shape);
  const Partition cut = share_by_cost(shape.window.images, cost, call.pool.threads());
  return with_method(call, shape, [&](auto method, auto element) {
    using T = decltype(element);
    const T* const slopes = call.inputs[0].as<T>();
    const T* const weights = call.inputs[1].as<T>();
    T* const images = call.outputs[0].as<T>();
    return make_step([=](TaskPool& pool) {
      pool.run(cut.parts(), [&](int64_t part, std::byte* scratch) {
        const int64_t begin = cut.begin(part);
        const int64_t end = cut.end(part);
        std::fill(images + begin * values, images + end * values, T{});
        method.backward(slopes, weights, images, begin * positions, end * positions,
                        reinterpret_cast<T*>(scratch));
        if (epilogue) {
          epilogue->run(begin * values, (end - begin) * values, scratch);
        }
      });
    });
  });
}

std::unique_ptr<Step> plan_convolve_by_weights(KernelCall& call) {
  call.expect_counts(2, 1);
  const Convolution shape = describe_convolution(call, call.inputs[0], call.inputs[1]);
  expect_rank(call.outputs[0], "sums", 3);
  const int64_t parts = call.outputs[0].shape[0];
  const Dims layout = backward_layout(shape);
  expect_dense(call.outputs[0], "sums", call.inputs[0].dtype, {parts, layout[0], layout[1]});
  const int64_t positions = shape.window.positions();
  const int64_t part_size = divide_up(positions, std::max<int64_t>(parts, 1));
  return with_method(call, shape, [&](auto method, auto element) {
    using T = decltype(element);
    const T* const images = call.inputs[0].as<T>();
    const T* const slopes = call.inputs[1].as<T>();
    T* const all_sums = call.outputs[0].as<T>();
    const int64_t size = layout[0] * layout[1];
    return make_step([=](TaskPool& pool) {
      pool.run(parts, [&](int64_t part, std::byte* scratch) {
        T* const sums = all_sums + part * size;
        std::fill_n(sums, size, T{});
        const int64_t end = std::min((part + 1) * part_size, positions);
        method.by_weights(images, slopes, sums, part * part_size, end,
                          reinterpret_cast<T*>(scratch));
      });
    });
  });
}

}  // namespace lathe
