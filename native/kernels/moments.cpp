// What batch normalization sums over a batch, each in one pass over memory.

#include <algorithm>

#include "kernels/catalogue.h"

namespace lathe {
namespace {

constexpr int64_t kChunkRows = 256;
constexpr int64_t kLeastSummedPerTask = 30000;

// Two sums for each column of each chunk of rows.
template <typename T>
class ChunkSums {
 public:
  explicit ChunkSums(const KernelCall& call)
      : rows(call.inputs[0].shape[0]),
        columns(call.inputs[0].shape[1]),
        add_up_(call.typed_routines<T>().centred_sums),
        cut_(Partition::of(divide_up(rows, kChunkRows),
                           kLeastSummedPerTask / std::max<int64_t>(kChunkRows * columns, 1), 1,
                           call.pool.threads())),
        sums_(2 * cut_.count * columns) {}

  // `operands(offset)` gives the two Centred matrices of the chunk that starts there.
  template <typename Operands>
  void compute(TaskPool& pool, const Operands& operands) const {
    pool.run(cut_.parts(), [&](int64_t part, std::byte*) {
      for (int64_t chunk = cut_.begin(part); chunk < cut_.end(part); ++chunk) {
        const auto [a, b] = operands(chunk * kChunkRows * columns);
        T* const sums = sums_.data() + 2 * chunk * columns;
        add_up_(a, b, rows_of(chunk), columns, sums, sums + columns);
      }
    });
  }

  [[nodiscard]] int64_t chunks() const { return cut_.count; }
  [[nodiscard]] int64_t rows_of(int64_t chunk) const {
    return std::min(rows - chunk * kChunkRows, kChunkRows);
  }
  [[nodiscard]] double sum(int64_t chunk, int64_t column) const {
    return sums_[2 * chunk * columns + column];
  }
  [[nodiscard]] double product(int64_t chunk, int64_t column) const {
    return sums_[(2 * chunk + 1) * columns + column];
  }

  int64_t rows;
  int64_t columns;

 private:
  decltype(TypedRoutines<T>::centred_sums) add_up_;
  Partition cut_;
  mutable std::vector<T> sums_;
};

// Each chunk is summed about its own first row, so that a large mean does not swamp the variance.
template <typename T>
void find_moments(const ChunkSums<T>& chunks, const T* values, int64_t column, T* means,
                  T* variances) {
  double total = 0;
  double squares = 0;
  for (int64_t chunk = 0; chunk < chunks.chunks(); ++chunk) {
    const double origin = values[chunk * kChunkRows * chunks.columns + column];
    const double shift = origin - values[column];
    const double shifted = shift * static_cast<double>(chunks.rows_of(chunk));
    total += chunks.sum(chunk, column) + shifted;
    squares += chunks.product(chunk, column) + shift * (2 * chunks.sum(chunk, column) + shifted);
  }
  const auto count = static_cast<double>(chunks.rows);
  const double excess = total / count;
  const double variance = squares / count - excess * excess;
  means[column] = static_cast<T>(chunks.rows > 0 ? values[column] + excess : excess);
  variances[column] = static_cast<T>(variance < 0 ? 0 : variance);
}

void check_operands(const KernelCall& call, size_t matrices) {
  const View& first = call.inputs[0];
  expect_rank(first, "a matrix", 2);
  for (size_t index = 0; index < call.inputs.size(); ++index) {
    const Dims shape = index < matrices ? first.shape : Dims{first.shape[1]};
    expect_dense(call.inputs[index], "an input", first.dtype, shape);
  }
  for (const View& output : call.outputs) {
    expect_dense(output, "an output", first.dtype, {first.shape[1]});
  }
}

}  // namespace

std::unique_ptr<Step> plan_moments(KernelCall& call) {
  call.expect_counts(1, 2);
  check_operands(call, 1);
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const T* const values = call.inputs[0].as<T>();
    T* const means = call.outputs[0].as<T>();
    T* const variances = call.outputs[1].as<T>();
    return make_step([=, chunks = ChunkSums<T>(call)](TaskPool& pool) {
      chunks.compute(pool, [=](int64_t offset) {
        const Centred<T> chunk{values + offset, values + offset};
        return std::pair(chunk, chunk);
      });
      for (int64_t column = 0; column < chunks.columns; ++column) {
        find_moments(chunks, values, column, means, variances);
      }
    });
  });
}

std::unique_ptr<Step> plan_centred_sums(KernelCall& call) {
  call.expect_counts(3, 2);
  check_operands(call, 2);
  return with_float_type(call.inputs[0], [&](auto element) {
    using T = decltype(element);
    const T* const a = call.inputs[0].as<T>();
    const T* const b = call.inputs[1].as<T>();
    const T* const centre = call.inputs[2].as<T>();
    T* const sums = call.outputs[0].as<T>();
    T* const products = call.outputs[1].as<T>();
    return make_step([=, chunks = ChunkSums<T>(call)](TaskPool& pool) {
      chunks.compute(pool, [=](int64_t offset) {
        return std::pair(Centred<T>{a + offset, nullptr}, Centred<T>{b + offset, centre});
      });
      for (int64_t column = 0; column < chunks.columns; ++column) {
        double sum = 0;
        double product = 0;
        for (int64_t chunk = 0; chunk < chunks.chunks(); ++chunk) {
          sum += chunks.sum(chunk, column);
          product += chunks.product(chunk, column);
        }
        sums[column] = static_cast<T>(sum);
        products[column] = static_cast<T>(product);
      }
    });
  });
}

}  // namespace lathe
