#include "kernels/element_chain.h"

#include <algorithm>
#include <array>

#include "kernels/chain_ops.h"
#include "kernels/convert.h"
#include "kernels/layout.h"

namespace lathe {
namespace {

constexpr int64_t kTileSize = 512;
// Rows at least this long get tiles of their own, and so are read where they lie.
constexpr int64_t kLongRow = 64;
// An input of this many values is unlikely to be in a near cache.
constexpr int64_t kLeastStreamed = 200000;

template <typename T>
struct Port {
  View view;
  Layout layout;
  // The slot that holds a tile when it cannot stay in the view's own memory.
  size_t slot = 0;
  bool has_compute_type = false;
  // A short row that repeats is written out once, over two slots, and each tile is a part of that.
  bool is_repeated = false;
  void (*copy)(const Port& port, int64_t first, int64_t count, T* tile) = nullptr;
};

// The common strides have loops of their own, which the compiler can give vectors.
template <typename From, typename To>
void convert_run(const From* source, int64_t source_stride, To* out, int64_t out_stride,
                 int64_t count) {
  if (source_stride == 1 && out_stride == 1) {
    std::transform(source, source + count, out, [](From value) { return convert<To>(value); });
  } else if (source_stride == 0 && out_stride == 1) {
    std::fill_n(out, count, convert<To>(*source));
  } else {
    for (int64_t at = 0; at < count; ++at) {
      out[at * out_stride] = convert<To>(source[at * source_stride]);
    }
  }
}

template <typename T, typename Stored>
void read_tile(const Port<T>& port, int64_t first, int64_t count, T* tile) {
  const int64_t stride = port.layout.row_stride();
  port.layout.for_each_run(first, count, [&](int64_t offset, int64_t done, int64_t length) {
    const Stored* source = port.view.template as<Stored>() + offset;
    convert_run(source, stride, tile + done, 1, length);
  });
}

template <typename T, typename Stored>
void write_tile(const Port<T>& port, int64_t first, int64_t count, T* tile) {
  const int64_t stride = port.layout.row_stride();
  port.layout.for_each_run(first, count, [&](int64_t offset, int64_t done, int64_t length) {
    convert_run(tile + done, 1, port.view.template as<Stored>() + offset, stride, length);
  });
}

template <typename T>
class TypedChain final : public ElementChain {
 public:
  TypedChain(const KernelCall& call, DType compute, std::span<const View> inputs,
             std::span<const View> outputs)
      : lanes_(std::is_same_v<T, float> ? call.routines.float32.lanes : 1) {
    for (const View& view : inputs) {
      add_port(inputs_, view, compute).copy = with_element_type(
          view.dtype, [](auto stored) { return &read_tile<T, decltype(stored)>; });
    }
    for (const View& view : outputs) {
      add_port(outputs_, view, compute).copy = with_element_type(
          view.dtype, [](auto stored) { return &write_tile<T, decltype(stored)>; });
    }
    for (const double value : call.numbers("constants")) {
      constants_.emplace_back().fill(convert<T>(value));
    }
    const auto chain = ChainOps<T>::read(call, inputs.size(), outputs.size());
    for (const auto& [routine, operands] : chain.ops) {
      ops_.push_back({routine, operands});
    }
    results_ = chain.results;
    find_streamed_inputs();
    find_last_readers();
    choose_direct_outputs();
    call.pool.reserve_scratch(assign_slots() * kTileSize * sizeof(T));
  }

  void run_block(int64_t first, int64_t rows, int64_t width, int64_t stride,
                 std::byte* scratch) const override {
    T* const slots = reinterpret_cast<T*>(scratch);
    if (width == stride) {
      width *= rows;
      rows = 1;
    }
    for (const Port<T>& input : inputs_) {
      if (input.is_repeated && width > 0) {
        write_out(input, std::min(width, kTileSize), slots + input.slot * kTileSize);
      }
    }
    for (int64_t row = 0; row < rows; ++row) {
      run_row(first + row * stride, width, slots);
    }
  }

 private:
  static constexpr int64_t kLineValues = kCacheLine / sizeof(T);

  struct Op {
    ElementRoutine<T> routine;
    std::array<size_t, 3> operands;
    size_t slot = 0;
    // An output whose memory may take the result at once.
    const Port<T>* direct = nullptr;
  };

  Port<T>& add_port(std::vector<Port<T>>& ports, const View& view, DType compute) {
    Port<T>& port = ports.emplace_back(Port<T>{view, Layout(view.shape, view.strides)});
    port.has_compute_type = view.dtype == compute;
    port.is_repeated =
        &ports == &inputs_ && port.layout.repeats_one_row() && port.layout.row_size() <= kTileSize;
    if (!port.layout.is_one_row() && !port.is_repeated &&
        (shortest_row_ == 0 || port.layout.row_size() < shortest_row_)) {
      shortest_row_ = port.layout.row_size();
    }
    return port;
  }

  [[nodiscard]] size_t first_op_value() const { return inputs_.size() + constants_.size(); }
  [[nodiscard]] size_t value_count() const { return first_op_value() + ops_.size(); }

  void find_last_readers() {
    last_reader_.assign(value_count(), 0);
    for (size_t index = 0; index < ops_.size(); ++index) {
      for (const size_t operand : ops_[index].operands) {
        last_reader_[operand] = index;
      }
    }
    for (const size_t result : results_) {
      last_reader_[result] = ops_.size();
    }
  }

  // An op may write straight to an output unless that would change an input still to be read.
  void choose_direct_outputs() {
    for (size_t output = 0; output < outputs_.size(); ++output) {
      if (results_[output] < first_op_value()) {
        copies_an_input_ = true;
        continue;
      }
      const size_t writer = results_[output] - first_op_value();
      bool is_safe = true;
      for (size_t input = 0; input < inputs_.size(); ++input) {
        const bool is_read_later = last_reader_[input] > writer;
        is_safe =
            is_safe && !(is_read_later && inputs_[input].view.overlaps(outputs_[output].view));
      }
      if (is_safe) {
        ops_[writer].direct = &outputs_[output];
      }
    }
  }

  size_t assign_slots() {
    size_t slots = 0;
    for (Port<T>& input : inputs_) {
      input.slot = slots;
      slots += input.is_repeated ? 2 : 1;
    }
    std::vector<size_t> free;
    for (size_t index = 0; index < ops_.size(); ++index) {
      for (size_t earlier = 0; earlier < index; ++earlier) {
        if (last_reader_[first_op_value() + earlier] == index) {
          free.push_back(ops_[earlier].slot);
        }
      }
      if (free.empty()) {
        free.push_back(slots++);
      }
      ops_[index].slot = free.back();
      free.pop_back();
    }
    // One more, to spread out a repeated value for an output.
    spare_slot_ = slots;
    return slots + 1;
  }

  [[nodiscard]] bool is_within_row(const Port<T>& port) const {
    return port.layout.is_one_row() || shortest_row_ >= kLongRow;
  }

  // Where a whole tile lies side by side in a port's own memory, if it does.
  T* in_place(const Port<T>& port, int64_t first) const {
    const bool fits = port.has_compute_type && port.layout.row_stride() == 1 && is_within_row(port);
    return fits ? port.view.template as<T>() + port.layout.offset_of(first) : nullptr;
  }

  Stream<T> read_input(const Port<T>& port, int64_t first, int64_t count, bool may_alias,
                       T* tile) const {
    if (port.is_repeated) {
      return {tile + first % port.layout.row_size(), kEveryElement};
    }
    if (const T* data = may_alias ? in_place(port, first) : nullptr) {
      return {data, kEveryElement};
    }
    if (port.layout.row_stride() == 0 && is_within_row(port)) {
      port.copy(port, first, 1, tile);
      std::fill_n(tile, kWidestLanes, T{tile[0]});
      return {tile, 0};
    }
    port.copy(port, first, count, tile);
    return {tile, kEveryElement};
  }

  // Enough for a tile of `count` to start anywhere in the row.
  static void write_out(const Port<T>& port, int64_t count, T* copies) {
    const int64_t size = port.layout.row_size();
    port.copy(port, 0, size, copies);
    for (int64_t done = size; done < size + count; done *= 2) {
      std::copy_n(copies, std::min(done, size + count - done), copies + done);
    }
  }

  void run_row(int64_t first, int64_t count, T* slots) const {
    const int64_t end = first + count;
    while (first < end) {
      int64_t size = std::min(end - first, kTileSize);
      if (shortest_row_ >= kLongRow) {
        size = std::min(size, shortest_row_ - first % shortest_row_);
      }
      if (size > kLongRow) {
        size &= ~(lanes_ - 1);
      }
      run_tile(first, size, slots);
      first += size;
    }
  }

  // An op streams one or two inputs, so the rest of the next tile arrives a share for each op.
  // Inlined, because GCC drops a call that does nothing but prefetch.
  [[gnu::always_inline]] void fetch_ahead(int64_t first, int64_t op) const {
    for (const T* data : streamed_) {
      for (int64_t at = op * share_; at < (op + 1) * share_; at += kLineValues) {
        __builtin_prefetch(data + first + at);
      }
    }
  }

  void find_streamed_inputs() {
    for (const Port<T>& input : inputs_) {
      const bool is_flat = input.layout.is_one_row() && input.layout.row_stride() == 1;
      if (is_flat && input.has_compute_type && input.view.count() >= kLeastStreamed) {
        streamed_.push_back(input.view.template as<T>());
      }
    }
    share_ = round_up(divide_up(kTileSize, std::max<int64_t>(std::ssize(ops_), 1)), kLineValues);
  }

  void run_tile(int64_t first, int64_t count, T* slots) const {
    // Ops work on whole registers, so a ragged tile goes through slots, which have room to spare.
    const int64_t padded = (count + lanes_ - 1) & ~(lanes_ - 1);
    const bool is_whole = padded == count;
    const bool may_alias = is_whole && !(copies_an_input_ && outputs_.size() > 1);
    std::array<Stream<T>, kMostChainValues> values;
    Stream<T>* next = values.data();
    for (const Port<T>& input : inputs_) {
      *next++ = read_input(input, first, count, may_alias, slots + input.slot * kTileSize);
    }
    for (const auto& constant : constants_) {
      *next++ = {constant.data(), 0};
    }
    for (const Op& op : ops_) {
      fetch_ahead(first + kTileSize, &op - ops_.data());
      T* const direct = is_whole && op.direct != nullptr ? in_place(*op.direct, first) : nullptr;
      T* const out = direct != nullptr ? direct : slots + op.slot * kTileSize;
      op.routine(out, values[op.operands[0]], values[op.operands[1]], values[op.operands[2]],
                 padded);
      *next++ = {out, kEveryElement};
    }
    for (size_t index = 0; index < outputs_.size(); ++index) {
      write_output(outputs_[index], values[results_[index]], first, count, slots);
    }
  }

  void write_output(const Port<T>& port, const Stream<T>& value, int64_t first, int64_t count,
                    T* slots) const {
    if (value.mask == 0) {
      T* const spread = slots + spare_slot_ * kTileSize;
      std::fill_n(spread, count, value.data[0]);
      port.copy(port, first, count, spread);
    } else if (value.data != in_place(port, first)) {
      port.copy(port, first, count, const_cast<T*>(value.data));
    }
  }

  int64_t lanes_;
  std::vector<Port<T>> inputs_;
  std::vector<Port<T>> outputs_;
  std::vector<std::array<T, kWidestLanes>> constants_;
  std::vector<Op> ops_;
  std::vector<size_t> results_;
  std::vector<size_t> last_reader_;
  std::vector<const T*> streamed_;
  int64_t share_ = 0;
  size_t spare_slot_ = 0;
  bool copies_an_input_ = false;
  // Among the ports that have several rows; 0 if none has.
  int64_t shortest_row_ = 0;
};

}  // namespace

std::unique_ptr<ElementChain> ElementChain::plan(const KernelCall& call,
                                                 std::span<const View> inputs,
                                                 std::span<const View> outputs) {
  if (outputs.empty()) {
    refuse("an output", "none");
  }
  for (const std::span<const View> views : {inputs, outputs}) {
    for (const View& view : views) {
      if (view.shape != outputs[0].shape) {
        refuse("operands of shape " + describe(outputs[0].shape), view.describe());
      }
    }
  }
  const DType compute = parse_dtype(call.word("compute"));
  switch (compute) {
    case DType::kFloat32:
      return std::make_unique<TypedChain<float>>(call, compute, inputs, outputs);
    case DType::kFloat64:
      return std::make_unique<TypedChain<double>>(call, compute, inputs, outputs);
    case DType::kInt64:
      return std::make_unique<TypedChain<int64_t>>(call, compute, inputs, outputs);
    default:
      refuse("to compute in float32, float64 or int64", dtype_name(compute));
  }
}

std::unique_ptr<ElementChain> ElementChain::plan_epilogue(const KernelCall& call, size_t own_inputs,
                                                          size_t own_outputs) {
  call.expect_at_least(own_inputs, own_outputs);
  if (call.outputs.size() == own_outputs) {
    return nullptr;
  }
  const View& result = call.outputs[own_outputs];
  if (result.count() != call.outputs[0].count()) {
    refuse("an epilogue the size of " + call.outputs[0].describe(), result.describe());
  }
  return plan(call, std::span<const View>(call.inputs).subspan(own_inputs),
              std::span<const View>(call.outputs).subspan(own_outputs));
}

void ElementChain::leave_room(ScratchPlan& scratch) {
  scratch.add<int64_t>((2 * static_cast<int64_t>(kMostChainValues) + 1) * kTileSize);
}

}  // namespace lathe
