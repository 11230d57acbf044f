#include <algorithm>

#include "kernels/catalogue.h"
#include "kernels/element_ops.h"
#include "kernels/indices.h"

namespace lathe {
namespace {

constexpr int64_t kBlockElements = 2048;
constexpr int64_t kLeastLogitsPerTask = 8000;
// Up to here a row is summed from left to right; beyond, by reduce_row.
constexpr int64_t kMostClassesInOrder = 16;

// The parts of a softmax for a block of rows. They lie side by side, so that `exp` and `log` run
// on full registers however few the classes are.
template <typename T>
struct Terms {
  int64_t first_row;
  int64_t rows;
  // [rows, classes]: each logit less its row's largest, and the exponential of that.
  T* shifted;
  T* exponentials;
  // [rows]
  T* sums;
  T* log_sums;
};

template <typename T>
class SoftmaxRows {
 public:
  explicit SoftmaxRows(const KernelCall& call)
      : routines_(call.typed_routines<T>()),
        exp_(find_element_op<T>("exp", call.routines).routine),
        log_(find_element_op<T>("log", call.routines).routine),
        logits_(call.inputs[0].as<T>()),
        classes_(call.inputs[0].shape[1]),
        block_rows_(std::max<int64_t>(kBlockElements / classes_, 1)),
        room_(round_up(block_rows_ * classes_, kWidestLanes)),
        cut_(Partition::of(call.inputs[0].shape[0], kLeastLogitsPerTask / classes_, 1,
                           call.pool.threads())),
        parts_(cut_.parts()) {
    call.pool.reserve_scratch(checked_multiply(room_, 4 * sizeof(T)));
  }

  template <typename Finish>
  void run(TaskPool& pool, const Finish& finish) const {
    pool.run(parts_, [&](int64_t part, std::byte* scratch) {
      T* const memory = reinterpret_cast<T*>(scratch);
      for (int64_t row = cut_.begin(part); row < cut_.end(part); row += block_rows_) {
        const int64_t rows = std::min(cut_.end(part) - row, block_rows_);
        const Terms<T> terms{
            row, rows, memory, memory + room_, memory + 2 * room_, memory + 3 * room_};
        compute(terms);
        finish(terms);
      }
    });
  }

 private:
  // A NaN that this misses still reaches the row's sum.
  T largest(const T* row) const {
    if (classes_ > kMostClassesInOrder) {
      return routines_.reduce_row(Reduction::kMaximum, row, classes_);
    }
    T found = row[0];
    for (int64_t at = 1; at < classes_; ++at) {
      found = std::max(found, row[at]);
    }
    return found;
  }

  T total(const T* row) const {
    if (classes_ > kMostClassesInOrder) {
      return routines_.reduce_row(Reduction::kSum, row, classes_);
    }
    T sum = row[0];
    for (int64_t at = 1; at < classes_; ++at) {
      sum += row[at];
    }
    return sum;
  }

  void apply(ElementRoutine<T> routine, const T* source, T* out, int64_t count) const {
    const Stream<T> stream{source, -1};
    routine(out, stream, stream, stream, (count + routines_.lanes - 1) & ~(routines_.lanes - 1));
  }

  void compute(const Terms<T>& terms) const {
    for (int64_t row = 0; row < terms.rows; ++row) {
      const T* logits = logits_ + (terms.first_row + row) * classes_;
      const T top = largest(logits);
      for (int64_t at = 0; at < classes_; ++at) {
        terms.shifted[row * classes_ + at] = logits[at] - top;
      }
    }
    apply(exp_, terms.shifted, terms.exponentials, terms.rows * classes_);
    for (int64_t row = 0; row < terms.rows; ++row) {
      terms.sums[row] = total(terms.exponentials + row * classes_);
    }
    apply(log_, terms.sums, terms.log_sums, terms.rows);
  }

  TypedRoutines<T> routines_;
  ElementRoutine<T> exp_;
  ElementRoutine<T> log_;
  const T* logits_;
  int64_t classes_;
  int64_t block_rows_;
  int64_t room_;
  Partition cut_;
  int64_t parts_;
};

template <typename T>
void write_probabilities(const Terms<T>& terms, int64_t classes, T* all_rows) {
  T* const out = all_rows + terms.first_row * classes;
  for (int64_t row = 0; row < terms.rows; ++row) {
    const T sum = terms.sums[row];
    for (int64_t at = row * classes; at < (row + 1) * classes; ++at) {
      out[at] = terms.exponentials[at] / sum;
    }
  }
}

template <typename T>
void write_log_probabilities(const Terms<T>& terms, int64_t classes, T* all_rows) {
  T* const out = all_rows + terms.first_row * classes;
  for (int64_t row = 0; row < terms.rows; ++row) {
    const T log_sum = terms.log_sums[row];
    for (int64_t at = row * classes; at < (row + 1) * classes; ++at) {
      out[at] = terms.shifted[at] - log_sum;
    }
  }
}

void check_logits(const View& logits) {
  expect_rank(logits, "logits", 2);
  expect_dense(logits, "logits", logits.dtype, logits.shape);
  if (logits.shape[1] == 0) {
    refuse("one class or more", logits.describe());
  }
}

}  // namespace

std::unique_ptr<Step> plan_softmax(KernelCall& call) {
  call.expect_counts(1, 1);
  const View& logits = call.inputs[0];
  check_logits(logits);
  expect_dense(call.outputs[0], "the output", logits.dtype, logits.shape);
  return with_float_type(logits, [&](auto element) {
    using T = decltype(element);
    const auto write =
        call.count("log") == 0 ? &write_probabilities<T> : &write_log_probabilities<T>;
    const int64_t classes = logits.shape[1];
    T* const out = call.outputs[0].as<T>();
    return make_step([=, rows = SoftmaxRows<T>(call)](TaskPool& pool) {
      rows.run(pool, [&](const Terms<T>& terms) { write(terms, classes, out); });
    });
  });
}

std::unique_ptr<Step> plan_softmax_cross_entropy(KernelCall& call) {
  call.expect_counts(2, 2);
  const View& logits = call.inputs[0];
  check_logits(logits);
  expect_dense(call.inputs[1], "labels", DType::kInt32, {logits.shape[0]});
  expect_dense(call.outputs[0], "the loss", logits.dtype, {logits.shape[0]});
  expect_dense(call.outputs[1], "the slope", logits.dtype, logits.shape);
  return with_float_type(logits, [&](auto element) {
    using T = decltype(element);
    const std::span<const int32_t> labels = index_list(call, call.inputs[1]);
    const int64_t classes = logits.shape[1];
    T* const loss = call.outputs[0].as<T>();
    T* const slope = call.outputs[1].as<T>();
    return make_step([=, rows = SoftmaxRows<T>(call)](TaskPool& pool) {
      check_indices(labels, classes);
      rows.run(pool, [&](const Terms<T>& terms) {
        write_probabilities(terms, classes, slope);
        for (int64_t offset = 0; offset < terms.rows; ++offset) {
          const int64_t row = terms.first_row + offset;
          loss[row] = terms.log_sums[offset] - terms.shifted[offset * classes + labels[row]];
          slope[row * classes + labels[row]] -= 1;
        }
      });
    });
  });
}

}  // namespace lathe
