#include <algorithm>
#include <array>
#include <limits>

#include "kernels/catalogue.h"

namespace lathe {
namespace {

// Summing in chunks keeps rounding errors from growing with the count.
constexpr int64_t kRowChunk = 2048;
constexpr int64_t kColumnChunk = 256;
constexpr int64_t kColumnBlock = 128;
constexpr int64_t kLeastReducedPerTask = 30000;

Reduction parse_reduction(const std::string& op) {
  constexpr std::array kNames = {"sum", "product", "max", "min"};
  for (size_t index = 0; index < kNames.size(); ++index) {
    if (op == kNames[index]) {
      return static_cast<Reduction>(index);
    }
  }
  refuse("sum, product, max or min", op);
}

template <typename T>
T combine(Reduction reduction, T left, T right) {
  // Unsigned, so that integers wrap.
  using Wrapping = std::conditional_t<std::is_integral_v<T>, uint64_t, T>;
  switch (reduction) {
    case Reduction::kSum:
      return static_cast<T>(static_cast<Wrapping>(left) + static_cast<Wrapping>(right));
    case Reduction::kProduct:
      return static_cast<T>(static_cast<Wrapping>(left) * static_cast<Wrapping>(right));
    case Reduction::kMaximum:
      return left > right || left != left ? left : right;
    case Reduction::kMinimum:
      break;
  }
  return left < right || left != left ? left : right;
}

// Combines the results of chunks, for a block of columns.
template <typename T>
class ColumnTotals {
 public:
  ColumnTotals(Reduction reduction, const T* first, int64_t width)
      : reduction_(reduction), width_(width) {
    std::copy_n(first, width, totals_.begin());
  }

  void take(const T* chunk) {
    for (int64_t at = 0; at < width_; ++at) {
      totals_[at] = combine<double>(reduction_, totals_[at], chunk[at]);
    }
  }

  void write(T* out) const {
    std::transform(totals_.begin(), totals_.begin() + width_, out,
                   [](double total) { return static_cast<T>(total); });
  }

 private:
  Reduction reduction_;
  int64_t width_;
  std::array<double, kColumnBlock> totals_{};
};

template <typename T>
class FloatReduce final : public Step {
 public:
  FloatReduce(const KernelCall& call, Reduction reduction)
      : routines_(call.typed_routines<T>()),
        reduction_(reduction),
        input_(call.inputs[0].as<T>()),
        output_(call.outputs[0].as<T>()),
        count_(call.inputs[0].shape[1]),
        inner_(call.inputs[0].shape[2]),
        blocks_(divide_up(inner_, kColumnBlock)) {
    const int64_t cost = std::max<int64_t>(count_ * std::min(inner_, kColumnBlock), 1);
    cut_ = Partition::of(call.inputs[0].shape[0] * blocks_, kLeastReducedPerTask / cost, 1,
                         call.pool.threads());
    parts_ = cut_.parts();
  }

  void run(TaskPool& pool) const override {
    pool.run(parts_, [this](int64_t part, std::byte*) {
      for (int64_t item = cut_.begin(part); item < cut_.end(part); ++item) {
        if (inner_ == 1) {
          output_[item] = reduce_row(input_ + item * count_);
        } else if (blocks_ == 1) {
          reduce_block(item, 0);
        } else {
          reduce_block(item / blocks_, item % blocks_ * kColumnBlock);
        }
      }
    });
  }

 private:
  T reduce_row(const T* row) const {
    double total = routines_.reduce_row(reduction_, row, std::min(count_, kRowChunk));
    for (int64_t first = kRowChunk; first < count_; first += kRowChunk) {
      const int64_t size = std::min(count_ - first, kRowChunk);
      total =
          combine<double>(reduction_, total, routines_.reduce_row(reduction_, row + first, size));
    }
    return static_cast<T>(total);
  }

  void reduce_block(int64_t outer, int64_t column) const {
    const int64_t width = std::min(inner_ - column, kColumnBlock);
    T* const out = output_ + outer * inner_ + column;
    const auto reduce_chunk = [&](int64_t first) {
      const Matrix<const T> rows{input_ + (outer * count_ + first) * inner_ + column, inner_, 1};
      routines_.reduce_columns(reduction_, rows, std::min(count_ - first, kColumnChunk), width,
                               out);
    };
    reduce_chunk(0);
    if (count_ <= kColumnChunk) {
      return;
    }
    ColumnTotals<T> totals(reduction_, out, width);
    for (int64_t first = kColumnChunk; first < count_; first += kColumnChunk) {
      reduce_chunk(first);
      totals.take(out);
    }
    totals.write(out);
  }

  TypedRoutines<T> routines_;
  Reduction reduction_;
  const T* input_;
  T* output_;
  int64_t count_;
  int64_t inner_;
  int64_t blocks_;
  Partition cut_;
  int64_t parts_ = 0;
};

// The sums of FloatReduce for one tall matrix, whose few columns would make too few tasks.
template <typename T>
class TallReduce final : public Step {
 public:
  TallReduce(const KernelCall& call, Reduction reduction)
      : routines_(call.typed_routines<T>()),
        reduction_(reduction),
        input_(call.inputs[0].as<T>()),
        output_(call.outputs[0].as<T>()),
        count_(call.inputs[0].shape[1]),
        inner_(call.inputs[0].shape[2]),
        chunks_(Partition::of(divide_up(count_, kColumnChunk),
                              kLeastReducedPerTask / (kColumnChunk * inner_), 1,
                              call.pool.threads())),
        partials_(chunks_.count * inner_) {}

  void run(TaskPool& pool) const override {
    pool.run(chunks_.parts(), [this](int64_t part, std::byte*) {
      for (int64_t chunk = chunks_.begin(part); chunk < chunks_.end(part); ++chunk) {
        const int64_t first = chunk * kColumnChunk;
        routines_.reduce_columns(reduction_, {input_ + first * inner_, inner_, 1},
                                 std::min(count_ - first, kColumnChunk), inner_,
                                 &partials_[chunk * inner_]);
      }
    });
    for (int64_t column = 0; column < inner_; column += kColumnBlock) {
      const int64_t width = std::min(inner_ - column, kColumnBlock);
      ColumnTotals<T> totals(reduction_, &partials_[column], width);
      for (int64_t chunk = 1; chunk < chunks_.count; ++chunk) {
        totals.take(&partials_[chunk * inner_ + column]);
      }
      totals.write(output_ + column);
    }
  }

 private:
  TypedRoutines<T> routines_;
  Reduction reduction_;
  const T* input_;
  T* output_;
  int64_t count_;
  int64_t inner_;
  Partition chunks_;
  mutable std::vector<T> partials_;
};

// A matrix of one chunk and one block, with nothing left to work out when it runs.
template <typename T>
std::unique_ptr<Step> plan_small_reduce(const KernelCall& call, Reduction reduction) {
  const int64_t rows = call.inputs[0].shape[1];
  const int64_t columns = call.inputs[0].shape[2];
  const Matrix<const T> input{call.inputs[0].as<T>(), columns, 1};
  T* const output = call.outputs[0].as<T>();
  const auto reduce = call.for_columns(columns).typed_routines<T>().reduce_columns;
  return make_step([=](TaskPool&) { reduce(reduction, input, rows, columns, output); });
}

std::unique_ptr<Step> plan_integer_reduce(const View& input, const View& output,
                                          Reduction reduction) {
  using Limits = std::numeric_limits<int64_t>;
  constexpr std::array<int64_t, 4> kIdentities = {0, 1, Limits::min(), Limits::max()};
  const int64_t identity = kIdentities[static_cast<size_t>(reduction)];
  return make_step([input, output, reduction, identity](TaskPool&) {
    const int64_t inner = input.shape[2];
    const int64_t* source = input.as<int64_t>();
    for (int64_t outer = 0; outer < input.shape[0]; ++outer) {
      int64_t* const totals = output.as<int64_t>() + outer * inner;
      std::fill_n(totals, inner, identity);
      for (int64_t row = 0; row < input.shape[1]; ++row) {
        for (int64_t column = 0; column < inner; ++column) {
          totals[column] = combine(reduction, totals[column], *source++);
        }
      }
    }
  });
}

}  // namespace

std::unique_ptr<Step> plan_reduce(KernelCall& call) {
  call.expect_counts(1, 1);
  const View& input = call.inputs[0];
  expect_rank(input, "an input", 3);
  expect_dense(input, "the input", input.dtype, input.shape);
  expect_dense(call.outputs[0], "the output", input.dtype, {input.shape[0], input.shape[2]});
  const Reduction reduction = parse_reduction(call.word("op"));
  if (input.dtype == DType::kInt64) {
    return plan_integer_reduce(input, call.outputs[0], reduction);
  }
  return with_float_type(input, [&](auto element) -> std::unique_ptr<Step> {
    if (input.shape[0] == 1 && input.shape[1] >= 4 * kColumnChunk && input.shape[2] > 1) {
      return std::make_unique<TallReduce<decltype(element)>>(call, reduction);
    }
    const bool is_one_block = input.shape[2] > 1 && input.shape[2] <= kColumnBlock;
    if (input.shape[0] == 1 && input.shape[1] <= kColumnChunk && is_one_block) {
      return plan_small_reduce<decltype(element)>(call, reduction);
    }
    return std::make_unique<FloatReduce<decltype(element)>>(call, reduction);
  });
}

}  // namespace lathe
