// Convolution as products of an image's patches, which are read where they lie.

#include "kernels/catalogue.h"
#include "kernels/element_chain.h"
#include "kernels/window_walk.h"

namespace lathe {
namespace {

// With the panels that they meet, this many positions' pixels and results stay in L2.
constexpr int64_t kBlockPositions = 288;
constexpr int64_t kMostBlockFilters = 2 * kWidestPanel;
constexpr int64_t kMostPatchValues = 48000;

struct Convolution {
  Window window;
  int64_t filters;
  int64_t groups;

  static Convolution between(const KernelCall& call, const View& images, const View& filtered) {
    const Convolution shape{Window::between(call, images, filtered), filtered.shape[3],
                            call.count("groups")};
    const int64_t channels = shape.window.channels;
    if (shape.groups == 0 || channels % shape.groups != 0 || shape.filters % shape.groups != 0) {
      refuse("groups that divide " + describe({channels, shape.filters}),
             std::to_string(shape.groups));
    }
    checked_multiply(shape.window.taps(), channels);
    return shape;
  }

  [[nodiscard]] int64_t group_channels() const { return window.channels / groups; }
  [[nodiscard]] int64_t group_filters() const { return filters / groups; }
  // The values under the window that one filter sees.
  [[nodiscard]] int64_t patch() const { return window.taps() * group_channels(); }
  [[nodiscard]] double cost_per_line() const {
    return static_cast<double>(patch()) * static_cast<double>(filters * window.across.positions);
  }
};

template <typename T>
class Forward final : public Step {
 public:
  Forward(const KernelCall& call, const Convolution& shape, ScratchPlan scratch)
      : shape_(shape),
        routines_(call.typed_routines<T>()),
        images_(call.inputs[0].as<T>()),
        panels_(call.inputs[1].as<T>()),
        out_(call.outputs[0].as<T>()),
        group_panels_(call.inputs[1].count() / shape.groups),
        epilogue_(ElementChain::plan_epilogue(call)),
        walk_(shape.window, kBlockPositions, WindowWalk<T>::Use::kRead, scratch),
        patch_offsets_(walk_.patch_offsets(shape.group_channels())) {
    const int threads = call.pool.threads();
    const int64_t positions = shape.window.lines() * shape.window.across.positions;
    // With few positions, a task that took some of them would still read all the weights.
    const bool cuts_filters = shape.groups == 1 && positions < 2 * shape.filters;
    filters_ = {shape.group_filters(), cuts_filters ? kWidestPanel : shape.group_filters()};
    const auto line_threads = static_cast<int>(divide_up(threads, filters_.parts()));
    lines_ = share_by_cost(shape.window.lines(), shape.cost_per_line(), line_threads);
  }

  void run(TaskPool& pool) const override {
    pool.run(lines_.parts() * filters_.parts(), [this](int64_t task, std::byte* scratch) {
      const int64_t line_part = task / filters_.parts();
      walk_.read(images_, T{}, lines_.begin(line_part), lines_.end(line_part), scratch,
                 [&](const Windows<T>& windows, int64_t first) {
                   run_block(windows, first, task % filters_.parts(), scratch);
                 });
    });
  }

 private:
  void run_block(const Windows<T>& windows, int64_t first, int64_t part, std::byte* scratch) const {
    const int64_t begin = filters_.begin(part);
    const int64_t end = filters_.end(part);
    for (int64_t group = 0; group < shape_.groups; ++group) {
      const T* const pixels = windows.pixels.data + group * shape_.group_channels();
      T* const out = out_ + first * shape_.filters + group * shape_.group_filters();
      for (int64_t filter = begin; filter < end; filter += kMostBlockFilters) {
        routines_.multiply_indexed({{pixels, windows.pixels.rows, patch_offsets_.data()},
                                    panels_ + group * group_panels_ + filter * shape_.patch(),
                                    {out + filter, shape_.filters, 1},
                                    windows.count,
                                    std::min(end - filter, kMostBlockFilters),
                                    shape_.patch(),
                                    false});
      }
    }
    if (epilogue_) {
      const int64_t width = filters_.parts() == 1 ? shape_.filters : end - begin;
      epilogue_->run_block(first * shape_.filters + begin, windows.count, width, shape_.filters,
                           scratch);
    }
  }

  Convolution shape_;
  TypedRoutines<T> routines_;
  T* images_;
  const T* panels_;
  T* out_;
  int64_t group_panels_;
  std::unique_ptr<ElementChain> epilogue_;
  WindowWalk<T> walk_;
  Dims patch_offsets_;
  Partition lines_;
  Partition filters_;
};

// Works out the gradient by a block's patches, and adds it to the pixels under them.
template <typename T>
class Backward final : public Step {
 public:
  Backward(const KernelCall& call, const Convolution& shape, ScratchPlan scratch)
      : shape_(shape),
        routines_(call.typed_routines<T>()),
        slopes_(call.inputs[0].as<T>()),
        panels_(call.inputs[1].as<T>()),
        images_(call.outputs[0].as<T>()),
        group_panels_(call.inputs[1].count() / shape.groups),
        epilogue_(ElementChain::plan_epilogue(call)),
        walk_(shape.window, std::max(kMostPatchValues / shape.patch(), kStripRows),
              WindowWalk<T>::Use::kAddTo, scratch),
        patches_(scratch.add<T>(checked_multiply(walk_.block_positions(), shape.patch()))),
        cut_(share_by_cost(shape.window.images,
                           shape.cost_per_line() * static_cast<double>(shape.window.down.positions),
                           call.pool.threads())) {}

  void run(TaskPool& pool) const override {
    const int64_t values = shape_.window.values_per_image();
    pool.run(cut_.parts(), [&](int64_t part, std::byte* scratch) {
      for (int64_t image = cut_.begin(part); image < cut_.end(part); ++image) {
        walk_.add_to(images_, image, scratch, [&](const Windows<T>& windows, int64_t first) {
          run_block(windows, first, patches_.in(scratch));
        });
        if (epilogue_) {
          epilogue_->run(image * values, values, scratch);
        }
      }
    });
  }

 private:
  void run_block(Windows<T> windows, int64_t first, T* patches) const {
    const int64_t patch = shape_.patch();
    const int64_t depth = shape_.group_filters();
    windows.channels = shape_.group_channels();
    for (int64_t group = 0; group < shape_.groups; ++group) {
      const T* const slopes = slopes_ + first * shape_.filters + group * depth;
      routines_.multiply_panels({{slopes, shape_.filters, 1},
                                 panels_ + group * group_panels_,
                                 {patches, patch, 1},
                                 windows.count,
                                 patch,
                                 depth,
                                 false});
      Windows<T> own = windows;
      own.pixels.data += group * windows.channels;
      routines_.windows.add_patches(own, patches);
    }
  }

  Convolution shape_;
  TypedRoutines<T> routines_;
  const T* slopes_;
  const T* panels_;
  T* images_;
  int64_t group_panels_;
  std::unique_ptr<ElementChain> epilogue_;
  WindowWalk<T> walk_;
  ScratchArray<T> patches_;
  Partition cut_;
};

// The patches' transpose times the slopes: the two lists of offsets merely change places.
template <typename T>
class ByWeights final : public Step {
 public:
  ByWeights(const KernelCall& call, const Convolution& shape, ScratchPlan scratch)
      : shape_(shape),
        routines_(call.typed_routines<T>()),
        images_(call.inputs[0].as<T>()),
        slopes_(call.inputs[1].as<T>()),
        sums_(call.outputs[0].as<T>()),
        parts_(call.outputs[0].shape[0]),
        walk_(shape.window, kBlockPositions, WindowWalk<T>::Use::kRead, scratch),
        patch_offsets_(walk_.patch_offsets(shape.group_channels())),
        panels_(scratch.add<T>(walk_.block_positions() * kMostBlockFilters)) {
    constexpr int64_t kLeastRowsPerTask = 4 * kStripRows;
    const auto threads = static_cast<int>(divide_up(2 * int64_t{call.pool.threads()}, parts_));
    rows_ = Partition::of(shape.patch(), kLeastRowsPerTask, kStripRows, threads);
  }

  void run(TaskPool& pool) const override {
    const int64_t lines = shape_.window.lines();
    pool.run(parts_ * rows_.parts(), [&](int64_t task, std::byte* scratch) {
      const int64_t part = task / rows_.parts();
      const int64_t row = rows_.begin(task % rows_.parts());
      const int64_t rows = rows_.end(task % rows_.parts()) - row;
      T* const sums = sums_ + (part * shape_.patch() + row) * shape_.filters;
      std::fill_n(sums, rows * shape_.filters, T{});
      walk_.read(images_, T{}, part * lines / parts_, (part + 1) * lines / parts_, scratch,
                 [&](Windows<T> windows, int64_t first) {
                   windows.pixels.columns = patch_offsets_.data() + row;
                   add_block(windows, rows, slopes_ + first * shape_.filters, sums, scratch);
                 });
    });
  }

 private:
  void add_block(const Windows<T>& windows, int64_t rows, const T* slopes, T* sums,
                 std::byte* scratch) const {
    for (int64_t group = 0; group < shape_.groups; ++group) {
      const T* const pixels = windows.pixels.data + group * shape_.group_channels();
      const int64_t end = (group + 1) * shape_.group_filters();
      for (int64_t filter = end - shape_.group_filters(); filter < end;
           filter += kMostBlockFilters) {
        const int64_t columns = std::min(end - filter, kMostBlockFilters);
        routines_.pack_panels({slopes + filter, shape_.filters, 1}, windows.count, columns,
                              panels_.in(scratch));
        routines_.multiply_indexed({{pixels, windows.pixels.columns, windows.pixels.rows},
                                    panels_.in(scratch),
                                    {sums + filter, shape_.filters, 1},
                                    rows,
                                    columns,
                                    windows.count,
                                    true});
      }
    }
  }

  Convolution shape_;
  TypedRoutines<T> routines_;
  T* images_;
  const T* slopes_;
  T* sums_;
  int64_t parts_;
  WindowWalk<T> walk_;
  Dims patch_offsets_;
  ScratchArray<T> panels_;
  Partition rows_;
};

template <template <typename> typename Direction>
std::unique_ptr<Step> plan_direction(const KernelCall& call, const Convolution& shape) {
  return with_float_type(call.outputs[0], [&](auto element) -> std::unique_ptr<Step> {
    ScratchPlan scratch(call.pool);
    ElementChain::leave_room(scratch);
    return std::make_unique<Direction<decltype(element)>>(call, shape, scratch);
  });
}

}  // namespace

std::unique_ptr<Step> plan_convolve(KernelCall& call) {
  call.expect_at_least(2, 1);
  const auto shape = Convolution::between(call, call.inputs[0], call.outputs[0]);
  expect_dense(call.inputs[1], "packed weights", call.inputs[0].dtype,
               packed_shape(shape.groups, shape.patch(), shape.group_filters()));
  return plan_direction<Forward>(call, shape);
}

std::unique_ptr<Step> plan_convolve_backward(KernelCall& call) {
  call.expect_at_least(2, 1);
  const auto shape = Convolution::between(call, call.outputs[0], call.inputs[0]);
  expect_dense(call.inputs[1], "packed weights", call.inputs[0].dtype,
               packed_shape(shape.groups, shape.group_filters(), shape.patch()));
  return plan_direction<Backward>(call, shape);
}

std::unique_ptr<Step> plan_convolve_by_weights(KernelCall& call) {
  call.expect_counts(2, 1);
  const auto shape = Convolution::between(call, call.inputs[0], call.inputs[1]);
  expect_rank(call.outputs[0], "sums", 3);
  expect_dense(call.outputs[0], "sums", call.inputs[0].dtype,
               {std::max<int64_t>(call.outputs[0].shape[0], 1), shape.patch(), shape.filters});
  return plan_direction<ByWeights>(call, shape);
}

}  // namespace lathe
