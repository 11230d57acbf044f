#include <algorithm>
#include <numeric>

#include "kernels/catalogue.h"
#include "kernels/recurrence.h"
#include "kernels/scratch.h"

namespace lathe {
namespace {

// Zeroes the steps of [batch, time, width] that lie beyond a series' end.
template <typename T>
void clear_padding(const Recurrence& layer, int64_t series, T* steps, int64_t width) {
  if (steps != nullptr) {
    T* const first = steps + series * layer.time * width;
    std::fill(first + layer.lengths[series] * width, first + layer.time * width, T{});
  }
}

template <typename T>
class ForwardPass final : public Step {
 public:
  ForwardPass(const KernelCall& call, const Recurrence& layer, ScratchPlan scratch)
      : layer_(layer),
        routines_(call.typed_routines<T>()),
        cell_(layer.cell(call.inputs[5].as<T>())),
        features_(call.inputs[0].shape[2]),
        x_(call.inputs[0].as<T>()),
        first_state_(call.inputs[2].as<T>()),
        input_panels_(call.inputs[3].as<T>()),
        state_panels_(call.inputs[4].as<T>()),
        outputs_(call.outputs[0].as<T>()),
        last_state_(call.outputs[1].as<T>()),
        tape_(call.outputs.size() > 2 ? call.outputs[2].as<T>() : nullptr),
        operands_(call.outputs.size() > 2 ? call.outputs[3].as<T>() : nullptr),
        feature_offsets_(features_),
        state_(scratch.add<T>(layer.cut.part_size * layer.state)),
        from_input_(scratch.add<T>(Recurrence::kMostSeries * layer.gates)),
        from_state_(scratch.add<T>(layer.cut.part_size * layer.gates)) {
    std::iota(feature_offsets_.begin(), feature_offsets_.end(), 0);
  }

  void run(TaskPool& pool) const override {
    layer_.check_lengths();
    pool.run(layer_.cut.parts(), [this](int64_t part, std::byte* scratch) {
      run_group(SeriesGroup(layer_, part), scratch);
    });
  }

 private:
  [[nodiscard]] int64_t operand_width() const { return features_ + layer_.units + 1; }

  void run_group(const SeriesGroup& group, std::byte* scratch) const {
    T* const state = state_.in(scratch);
    for (int64_t row = 0; row < group.size(); ++row) {
      std::copy_n(first_state_ + group[row] * layer_.state, layer_.state,
                  state + row * layer_.state);
    }
    for (int64_t step = 0; step < group.steps();) {
      const T* from_input = from_input_.in(scratch);
      for (const int64_t end = project_inputs(group, step, scratch); step < end; ++step) {
        advance(group, step, from_input, scratch);
        from_input += group.running_at(step) * layer_.gates;
      }
    }
    for (int64_t row = 0; row < group.size(); ++row) {
      std::copy_n(state + row * layer_.state, layer_.state,
                  last_state_ + group[row] * layer_.state);
      clear_padding(layer_, group[row], outputs_, layer_.units);
      clear_padding(layer_, group[row], tape_, layer_.taped);
      clear_padding(layer_, group[row], operands_, operand_width());
    }
  }

  // Multiplies the inputs of as many steps as fit at once, and gives the step after them.
  int64_t project_inputs(const SeriesGroup& group, int64_t step, std::byte* scratch) const {
    std::array<int64_t, Recurrence::kMostSeries> offsets{};
    int64_t count = 0;
    for (; step < group.steps(); ++step) {
      const int64_t rows = group.running_at(step);
      if (count + rows > Recurrence::kMostSeries) {
        break;
      }
      for (int64_t row = 0; row < rows; ++row) {
        offsets[count++] = layer_.place_of(group[row], step) * features_;
      }
    }
    routines_.multiply_indexed({{x_, offsets.data(), feature_offsets_.data()},
                                input_panels_,
                                {from_input_.in(scratch), layer_.gates, 1},
                                count,
                                layer_.gates,
                                features_,
                                false});
    return step;
  }

  void advance(const SeriesGroup& group, int64_t step, const T* from_input,
               std::byte* scratch) const {
    const int64_t rows = group.running_at(step);
    T* const from_state = from_state_.in(scratch);
    routines_.multiply_panels({{state_.in(scratch), layer_.state, 1},
                               state_panels_,
                               {from_state, layer_.gates, 1},
                               rows,
                               layer_.gates,
                               layer_.units,
                               false});
    for (int64_t row = 0; row < rows; ++row) {
      const int64_t place = layer_.place_of(group[row], step);
      T* const state = state_.in(scratch) + row * layer_.state;
      if (operands_ != nullptr) {
        T* const rest =
            std::copy_n(x_ + place * features_, features_, operands_ + place * operand_width());
        *std::copy_n(state, layer_.units, rest) = 1;
      }
      routines_.step_forward(
          cell_, {from_input + row * layer_.gates, from_state + row * layer_.gates, state,
                  outputs_ + place * layer_.units,
                  tape_ == nullptr ? nullptr : tape_ + place * layer_.taped});
    }
  }

  Recurrence layer_;
  TypedRoutines<T> routines_;
  Cell<T> cell_;
  int64_t features_;
  const T* x_;
  const T* first_state_;
  const T* input_panels_;
  const T* state_panels_;
  T* outputs_;
  T* last_state_;
  T* tape_;
  T* operands_;
  Dims feature_offsets_;
  ScratchArray<T> state_;
  ScratchArray<T> from_input_;
  ScratchArray<T> from_state_;
};

template <typename T>
class BackwardPass final : public Step {
 public:
  BackwardPass(const KernelCall& call, const Recurrence& layer, ScratchPlan scratch)
      : layer_(layer),
        routines_(call.typed_routines<T>()),
        cell_(layer.cell<T>(nullptr)),
        by_outputs_(call.inputs[0].as<T>()),
        by_last_state_(call.inputs[1].as<T>()),
        tape_(call.inputs[3].as<T>()),
        panels_(call.inputs[4].as<T>()),
        slopes_(call.outputs[0].as<T>()),
        by_first_state_(call.outputs[1].as<T>()),
        gate_offsets_(layer.gates),
        by_state_(scratch.add<T>(layer.cut.part_size * layer.state)) {
    std::iota(gate_offsets_.begin(), gate_offsets_.end(), 0);
  }

  void run(TaskPool& pool) const override {
    layer_.check_lengths();
    pool.run(layer_.cut.parts(), [this](int64_t part, std::byte* scratch) {
      run_group(SeriesGroup(layer_, part), by_state_.in(scratch));
    });
  }

 private:
  void run_group(const SeriesGroup& group, T* by_state) const {
    const int64_t width = layer_.state;
    for (int64_t row = 0; row < group.size(); ++row) {
      std::copy_n(by_last_state_ + group[row] * width, width, by_state + row * width);
    }
    for (int64_t step = group.steps() - 1; step >= 0; --step) {
      retreat(group, step, by_state);
    }
    for (int64_t row = 0; row < group.size(); ++row) {
      std::copy_n(by_state + row * width, width, by_first_state_ + group[row] * width);
      clear_padding(layer_, group[row], slopes_, layer_.slopes);
    }
  }

  void retreat(const SeriesGroup& group, int64_t step, T* by_state) const {
    const int64_t rows = group.running_at(step);
    std::array<int64_t, Recurrence::kMostSeries> offsets{};
    for (int64_t row = 0; row < rows; ++row) {
      const int64_t place = layer_.place_of(group[row], step);
      offsets[row] = place * layer_.slopes;
      routines_.step_backward(cell_,
                              {by_outputs_ + place * layer_.units, tape_ + place * layer_.taped,
                               by_state + row * layer_.state, slopes_ + offsets[row]});
    }
    routines_.multiply_indexed({{slopes_, offsets.data(), gate_offsets_.data()},
                                panels_,
                                {by_state, layer_.state, 1},
                                rows,
                                layer_.units,
                                layer_.gates,
                                true});
  }

  Recurrence layer_;
  TypedRoutines<T> routines_;
  Cell<T> cell_;
  const T* by_outputs_;
  const T* by_last_state_;
  const T* tape_;
  const T* panels_;
  T* slopes_;
  T* by_first_state_;
  Dims gate_offsets_;
  ScratchArray<T> by_state_;
};

}  // namespace

std::unique_ptr<Step> plan_recurrent(KernelCall& call) {
  const bool tapes = call.outputs.size() > 2;
  call.expect_counts(7, tapes ? 4 : 2);
  const Recurrence layer(call, call.outputs[0], call.inputs[1], call.inputs[6]);
  const DType dtype = call.outputs[0].dtype;
  expect_rank(call.inputs[0], "sequences", 3);
  const int64_t features = call.inputs[0].shape[2];
  expect_dense(call.inputs[0], "sequences", dtype, {layer.batch, layer.time, features});
  expect_dense(call.inputs[2], "a first state", dtype, {layer.batch, layer.state});
  expect_dense(call.inputs[3], "packed weights", dtype, packed_shape(1, features, layer.gates));
  expect_dense(call.inputs[4], "packed weights", dtype, packed_shape(1, layer.units, layer.gates));
  expect_dense(call.inputs[5], "a bias", dtype, {layer.gates});
  expect_dense(call.outputs[1], "a last state", dtype, {layer.batch, layer.state});
  if (tapes) {
    expect_dense(call.outputs[2], "a tape", dtype, {layer.batch, layer.time, layer.taped});
    expect_dense(call.outputs[3], "operands", dtype,
                 {layer.batch, layer.time, features + layer.units + 1});
  }
  return with_float_type(call.outputs[0], [&](auto element) -> std::unique_ptr<Step> {
    return std::make_unique<ForwardPass<decltype(element)>>(call, layer, ScratchPlan(call.pool));
  });
}

std::unique_ptr<Step> plan_recurrent_backward(KernelCall& call) {
  call.expect_counts(6, 2);
  const Recurrence layer(call, call.inputs[0], call.inputs[2], call.inputs[5]);
  const DType dtype = call.inputs[0].dtype;
  expect_dense(call.inputs[1], "a gradient", dtype, {layer.batch, layer.state});
  expect_dense(call.inputs[3], "a tape", dtype, {layer.batch, layer.time, layer.taped});
  expect_dense(call.inputs[4], "packed weights", dtype, packed_shape(1, layer.gates, layer.units));
  expect_dense(call.outputs[0], "slopes", dtype, {layer.batch, layer.time, layer.slopes});
  expect_dense(call.outputs[1], "a gradient", dtype, {layer.batch, layer.state});
  return with_float_type(call.inputs[0], [&](auto element) -> std::unique_ptr<Step> {
    return std::make_unique<BackwardPass<decltype(element)>>(call, layer, ScratchPlan(call.pool));
  });
}

}  // namespace lathe
