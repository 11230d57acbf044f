#include "kernels/narrow.h"

#include <span>

#include "kernels/chain_ops.h"

namespace lathe {
namespace {

constexpr int64_t kMostRows = 64;
constexpr int64_t kMostDepth = 64;

using Views = std::span<const View>;

// A vector is one row, and a scalar one column of it.
Matrix<float> as_matrix(const View& view) {
  const bool is_one_column = view.rank() == 0 || view.shape.back() == 1;
  return {view.as<float>(), view.rank() == 2 ? view.strides[0] : 0,
          is_one_column ? 1 : view.strides.back()};
}

bool is_narrow(const KernelCall& call, const Dims& shape, Views inputs, Views outputs) {
  const auto fits = [&](const View& view, bool may_repeat) {
    const int64_t stride = as_matrix(view).column_stride;
    return view.dtype == DType::kFloat32 && view.shape == shape &&
           (stride == 1 || (stride == 0 && may_repeat));
  };
  const int64_t columns = shape.empty() ? 1 : shape.back();
  const int64_t rows = shape.size() == 2 ? shape[0] : 1;
  return shape.size() <= 2 && columns > 0 && columns <= call.routines.float32.lanes && rows > 0 &&
         rows <= kMostRows && (outputs.empty() || call.word("compute") == "float32") &&
         std::all_of(inputs.begin(), inputs.end(), [&](auto& view) { return fits(view, true); }) &&
         std::all_of(outputs.begin(), outputs.end(), [&](auto& view) { return fits(view, false); });
}

KernelCall with_least_width(const KernelCall& call) {
  const Dims& shape = call.outputs[0].shape;
  return call.for_columns(shape.empty() ? 1 : shape.back());
}

class NarrowStep final : public Step {
 public:
  // `product` is null for a chain alone.
  NarrowStep(const KernelCall& call, const View* product, Views inputs, Views outputs)
      : run_(call.routines.run_narrow), lanes_(call.routines.float32.lanes) {
    const Dims& shape = call.outputs[0].shape;
    work_.rows = shape.size() == 2 ? shape[0] : 1;
    work_.columns = shape.empty() ? 1 : shape.back();
    if (product != nullptr) {
      add_product(call.inputs[0], call.inputs[1]);
      const auto overwrites = [&](const View& output) { return is_same(output, *product); };
      if (std::none_of(outputs.begin(), outputs.end(), overwrites)) {
        outputs_.push_back({as_matrix(*product), work_.product, work_.rows});
      }
    }
    for (const View& input : inputs) {
      const bool is_product = product != nullptr && is_same(input, *product);
      values_.push_back(is_product ? Stream<float>{work_.product, kEveryElement}
                                   : add_input(input));
    }
    if (!outputs.empty()) {
      add_chain(call, outputs);
    }
    work_.inputs = {inputs_.data(), inputs_.data() + inputs_.size()};
    work_.ops = {ops_.data(), ops_.data() + ops_.size()};
    work_.outputs = {outputs_.data(), outputs_.data() + outputs_.size()};
  }

  void run(TaskPool& /*pool*/) const override { run_(work_); }

 private:
  struct alignas(kCacheLine) Line {
    std::array<float, kWidestLanes> values;
  };

  static bool is_same(const View& left, const View& right) {
    return left.data == right.data && left.strides == right.strides;
  }

  float* add_slot(int64_t rows) {
    return slots_.emplace_back(divide_up(rows * lanes_, kWidestLanes) + 1)[0].values.data();
  }

  void add_product(const View& left, const View& right) {
    const Matrix<float> factor = as_matrix(right);
    work_.depth = left.shape[1];
    work_.left = {left.as<float>(), left.strides[0], left.strides[1]};
    work_.right = {factor.data, factor.row_stride, factor.column_stride};
    work_.product = add_slot(work_.rows);
    work_.panel = factor.column_stride == 1 ? nullptr : add_slot(work_.depth);
  }

  Stream<float> add_input(const View& view) {
    const Matrix<float> memory = as_matrix(view);
    const int64_t rows = memory.row_stride == 0 ? 1 : work_.rows;
    inputs_.push_back({memory, add_slot(rows), rows});
    return {inputs_.back().slot, rows == work_.rows ? kEveryElement : lanes_ - 1};
  }

  void add_chain(const KernelCall& call, Views outputs) {
    const auto chain = ChainOps<float>::read(call, values_.size(), outputs.size());
    for (const double constant : call.numbers("constants")) {
      float* const slot = add_slot(1);
      std::fill_n(slot, lanes_, static_cast<float>(constant));
      values_.push_back({slot, 0});
    }
    for (const auto& [routine, from] : chain.ops) {
      float* const slot = add_slot(work_.rows);
      ops_.push_back({routine, slot, {values_[from[0]], values_[from[1]], values_[from[2]]}});
      values_.push_back({slot, kEveryElement});
    }
    for (size_t index = 0; index < outputs.size(); ++index) {
      const Stream<float> value = values_[chain.results[index]];
      const int64_t rows = value.mask == kEveryElement ? work_.rows : 1;
      outputs_.push_back({as_matrix(outputs[index]), const_cast<float*>(value.data), rows});
    }
  }

  decltype(Routines::run_narrow) run_;
  int64_t lanes_;
  NarrowWork work_{};
  std::vector<std::vector<Line>> slots_;
  std::vector<Stream<float>> values_;
  std::vector<NarrowPort> inputs_;
  std::vector<NarrowOp> ops_;
  std::vector<NarrowPort> outputs_;
};

}  // namespace

std::unique_ptr<Step> plan_narrow_product(const KernelCall& call) {
  const View& product = call.outputs[0];
  const Views inputs = Views(call.inputs).subspan(2);
  const Views outputs = Views(call.outputs).subspan(1);
  const bool qualifies = product.rank() == 2 && product.dtype == DType::kFloat32 &&
                         call.inputs[0].shape[1] <= kMostDepth &&
                         is_narrow(call, product.shape, inputs, outputs);
  return qualifies ? std::make_unique<NarrowStep>(with_least_width(call), &product, inputs, outputs)
                   : nullptr;
}

std::unique_ptr<Step> plan_narrow_map(const KernelCall& call) {
  const bool qualifies = is_narrow(call, call.outputs[0].shape, call.inputs, call.outputs);
  return qualifies ? std::make_unique<NarrowStep>(with_least_width(call), nullptr, call.inputs,
                                                  call.outputs)
                   : nullptr;
}

}  // namespace lathe
