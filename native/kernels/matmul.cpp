#include <algorithm>

#include "kernels/catalogue.h"
#include "kernels/element_chain.h"
#include "kernels/layout.h"
#include "kernels/narrow.h"

namespace lathe {
namespace {

// A packed slice of the right operand fits in L2 beside the product's block.
constexpr int64_t kMostBlockRows = 22 * kStripRows;
// Processors with wider panels have the larger L2 too.
constexpr int64_t kMostBlockColumns = 2 * kWidestPanel;
constexpr int64_t kMostBlockPanels = 4;
// Below this, sharing a product costs more than it saves.
constexpr double kLeastMultiplyAddsPerTask = 100000;
// Reading the right operand takes about as long as multiplying this many rows by it.
constexpr int64_t kRowsPerRead = 3;
constexpr int64_t kTasksPerThread = 2;

Dims leading(const Dims& dims) {
  return {dims.begin(), dims.end() - 2};
}

bool is_packed(const KernelCall& call) {
  return !call.numbers("packed").empty();
}

// Deals whole tiles to exactly `parts`, so that one tile more does not leave a thread without work.
struct EvenCut {
  int64_t count = 0;
  int64_t tile = 1;
  int64_t tiles = 0;
  int64_t parts = 1;

  [[nodiscard]] int64_t begin(int64_t part) const { return part * tiles / parts * tile; }
  [[nodiscard]] int64_t end(int64_t part) const { return std::min(begin(part + 1), count); }
  [[nodiscard]] int64_t largest() const { return divide_up(tiles, parts) * tile; }
};

// A stack of matrices.
template <typename T>
class Stack {
 public:
  explicit Stack(const View& view)
      : first_{view.as<T>(), view.strides.end()[-2], view.strides.back()},
        layout_(leading(view.shape), leading(view.strides)) {
    // A lone column is as good as contiguous, which is the fast case.
    if (view.shape.back() == 1) {
      first_.column_stride = 1;
    }
  }

  [[nodiscard]] Matrix<T> at(int64_t matrix, int64_t row, int64_t column) const {
    Matrix<T> part = first_;
    part.data += layout_.offset_of(matrix) + row * part.row_stride + column * part.column_stride;
    return part;
  }

 private:
  Matrix<T> first_;
  Layout layout_;
};

template <typename T>
class Matmul final : public Step {
 public:
  Matmul(const KernelCall& call, std::unique_ptr<ElementChain> epilogue)
      : routines_(call.typed_routines<T>()),
        left_(call.inputs[0]),
        right_(call.inputs[1]),
        panels_(is_packed(call) ? call.inputs[1].as<T>() : nullptr),
        product_(call.outputs[0]),
        epilogue_(std::move(epilogue)),
        depth_(call.inputs[0].shape.back()) {
    const View& product = call.outputs[0];
    if (product.count() > 0) {
      cut(product.count(), product.shape.end()[-2], product.shape.back(), call.pool.threads());
      const int64_t slice_depth = std::min(depth_, kGemmSliceDepth);
      call.pool.reserve_scratch((kPackedRows + columns_.largest()) * slice_depth * sizeof(T));
    }
  }

  void run(TaskPool& pool) const override {
    pool.run(tasks_, [this](int64_t task, std::byte* scratch) {
      if (tasks_ == 1) {
        run_block(0, 0, 0, scratch);
        return;
      }
      const int64_t strip = task / columns_.parts;
      run_block(strip / rows_.parts, strip % rows_.parts, task % columns_.parts, scratch);
    });
  }

 private:
  // The cut may follow the thread count, because no element's sum depends on it.
  void cut(int64_t elements, int64_t rows, int64_t columns, int threads) {
    const int64_t matrices = elements / (rows * columns);
    const auto cost = static_cast<double>(matrices * (rows + kRowsPerRead) * columns);
    const double worthwhile = cost * static_cast<double>(depth_) / kLeastMultiplyAddsPerTask;
    const auto most = static_cast<double>(threads == 1 ? 1 : threads * kTasksPerThread);
    const auto wanted = static_cast<int64_t>(std::min(worthwhile, most));
    const int64_t row_tiles = divide_up(rows, kStripRows);
    const int64_t column_tiles = divide_up(columns, routines_.panel_columns);
    int64_t row_parts = divide_up(rows, kMostBlockRows);
    int64_t column_parts =
        divide_up(columns, std::max(kMostBlockColumns, kMostBlockPanels * routines_.panel_columns));
    const auto needs_more = [&] {
      const int64_t tasks = matrices * row_parts * column_parts;
      const bool is_uneven = tasks > threads && tasks % threads != 0 && tasks < 4 * wanted;
      return tasks < wanted || is_uneven;
    };
    while (needs_more() && (row_parts < row_tiles || column_parts < column_tiles)) {
      // Each extra row of blocks packs the right operand again, so columns are cut first.
      const bool is_wide = 3 * columns / column_parts >= rows / row_parts;
      if (row_parts == row_tiles || (is_wide && column_parts < column_tiles)) {
        ++column_parts;
      } else {
        ++row_parts;
      }
    }
    rows_ = {rows, kStripRows, row_tiles, row_parts};
    columns_ = {columns, routines_.panel_columns, column_tiles, column_parts};
    tasks_ = matrices * rows_.parts * columns_.parts;
  }

  void run_block(int64_t matrix, int64_t row_part, int64_t column_part, std::byte* scratch) const {
    const int64_t row = rows_.begin(row_part);
    const int64_t column = columns_.begin(column_part);
    const GemmBlock<T> block{left_.at(matrix, row, 0),           right_.at(matrix, 0, column),
                             product_.at(matrix, row, column),   rows_.end(row_part) - row,
                             columns_.end(column_part) - column, depth_};
    if (panels_ == nullptr) {
      routines_.gemm(block, reinterpret_cast<T*>(scratch));
    } else {
      routines_.multiply_panels({block.left, panels_ + column * depth_, block.product, block.rows,
                                 block.columns, depth_, false});
    }
    if (epilogue_) {
      const int64_t first = (matrix * rows_.count + row) * columns_.count + column;
      epilogue_->run_block(first, block.rows, block.columns, columns_.count, scratch);
    }
  }

  TypedRoutines<T> routines_;
  Stack<const T> left_;
  Stack<const T> right_;
  // Null unless the right operand comes packed.
  const T* panels_;
  Stack<T> product_;
  std::unique_ptr<ElementChain> epilogue_;
  int64_t depth_;
  EvenCut rows_;
  EvenCut columns_;
  int64_t tasks_ = 0;
};

void check_operands(const View& left, const View& right, const View& product) {
  const bool fits = left.rank() >= 2 && right.rank() == left.rank() && right.dtype == left.dtype &&
                    leading(left.shape) == leading(right.shape) &&
                    left.shape.back() == right.shape.end()[-2];
  if (!fits) {
    refuse("[..., rows, depth] and [..., depth, columns] of one type",
           left.describe() + " and " + right.describe());
  }
  Dims shape = left.shape;
  shape.back() = right.shape.back();
  expect_dense(product, "the product", left.dtype, shape);
}

void check_packed_operands(const View& left, const View& panels, const View& product) {
  expect_rank(left, "a left operand", 2);
  expect_rank(product, "a product", 2);
  expect_dense(product, "the product", left.dtype, {left.shape[0], product.shape[1]});
  expect_dense(panels, "panels", left.dtype, packed_shape(1, left.shape[1], product.shape[1]));
}

}  // namespace

std::unique_ptr<Step> plan_matmul(KernelCall& call) {
  std::unique_ptr<ElementChain> epilogue = ElementChain::plan_epilogue(call);
  if (is_packed(call)) {
    check_packed_operands(call.inputs[0], call.inputs[1], call.outputs[0]);
  } else {
    check_operands(call.inputs[0], call.inputs[1], call.outputs[0]);
    if (auto narrow = plan_narrow_product(call)) {
      return narrow;
    }
  }
  return with_float_type(call.outputs[0], [&](auto element) -> std::unique_ptr<Step> {
    return std::make_unique<Matmul<decltype(element)>>(call, std::move(epilogue));
  });
}

}  // namespace lathe
