// Householder reflections make the matrix tridiagonal, and shifted QR steps make that diagonal.

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "kernels/catalogue.h"

namespace lathe {
namespace {

// Beside entries scaled to about 1, this is far below rounding, and its square is still normal.
constexpr double kNegligible = 1e-60;
constexpr int64_t kMostStepsPerValue = 60;

// std::hypot may round differently from one C library to the next.
double length_of(double x, double y) {
  const double larger = std::max(std::fabs(x), std::fabs(y));
  if (larger == 0) {
    return 0;
  }
  const double ratio = std::min(std::fabs(x), std::fabs(y)) / larger;
  return larger * std::sqrt(1 + ratio * ratio);
}

double dot(const double* left, const double* right, int64_t count) {
  return std::inner_product(left, left + count, right, 0.0);
}

void add_multiple(double* target, double factor, const double* source, int64_t count) {
  for (int64_t at = 0; at < count; ++at) {
    target[at] += factor * source[at];
  }
}

class SymmetricSolver {
 public:
  explicit SymmetricSolver(int64_t size)
      : size_(size), matrix_(size * size), beside_(size), work_(size) {}

  // Throughout, the input equals basis' * (what is left to diagonalise) * basis.
  void solve(const double* input, double* values, double* vectors) {
    diagonal_ = values;
    basis_ = vectors;
    const int exponent = load_scaled(input);
    tridiagonalize();
    diagonalize();
    sort_and_orient();
    for (int64_t at = 0; at < size_; ++at) {
      values[at] = std::ldexp(values[at], exponent);
    }
  }

 private:
  double* matrix_row(int64_t row) { return matrix_.data() + row * size_; }
  [[nodiscard]] double* basis_row(int64_t row) const { return basis_ + row * size_; }

  // Scaling by a power of two is exact, and keeps squares from overflowing.
  int load_scaled(const double* input) {
    double largest = 0;
    for (int64_t at = 0; at < size_ * size_; ++at) {
      if (!std::isfinite(input[at])) {
        throw DataError("expected finite values, got " + std::to_string(input[at]) + " at [" +
                        std::to_string(at / size_) + ", " + std::to_string(at % size_) + "]");
      }
      largest = std::max(largest, std::fabs(input[at]));
    }
    int exponent = 0;
    std::frexp(largest, &exponent);
    for (int64_t row = 0; row < size_; ++row) {
      for (int64_t column = 0; column < size_; ++column) {
        matrix_row(row)[column] = std::ldexp(input[row * size_ + column], -exponent - 1) +
                                  std::ldexp(input[column * size_ + row], -exponent - 1);
        basis_row(row)[column] = row == column ? 1 : 0;
      }
    }
    return exponent;
  }

  void tridiagonalize() {
    for (int64_t row = 0; row + 1 < size_; ++row) {
      double* const tail = matrix_row(row) + row + 1;
      const int64_t count = size_ - row - 1;
      const double unwanted = std::sqrt(dot(tail + 1, tail + 1, count - 1));
      beside_[row] = tail[0];
      if (unwanted > kNegligible) {
        beside_[row] = -std::copysign(length_of(tail[0], unwanted), tail[0]);
        tail[0] -= beside_[row];
        const double length = length_of(tail[0], unwanted);
        std::for_each(tail, tail + count, [=](double& value) { value /= length; });
        reflect(tail, row + 1);
      }
    }
    for (int64_t row = 0; row < size_; ++row) {
      diagonal_[row] = matrix_row(row)[row];
    }
  }

  // Mirrors the axes from `first` onwards in the plane with this unit normal.
  void reflect(const double* normal, int64_t first) {
    const int64_t count = size_ - first;
    double* const work = work_.data();
    std::fill_n(work, count, 0.0);
    for (int64_t at = 0; at < count; ++at) {
      add_multiple(work, normal[at], matrix_row(first + at) + first, count);
    }
    add_multiple(work, -dot(normal, work, count), normal, count);
    for (int64_t at = 0; at < count; ++at) {
      double* const row = matrix_row(first + at) + first;
      for (int64_t column = 0; column < count; ++column) {
        row[column] -= 2 * (normal[at] * work[column] + work[at] * normal[column]);
      }
    }

    std::fill_n(work, size_, 0.0);
    for (int64_t at = 0; at < count; ++at) {
      add_multiple(work, normal[at], basis_row(first + at), size_);
    }
    for (int64_t at = 0; at < count; ++at) {
      add_multiple(basis_row(first + at), -2 * normal[at], work, size_);
    }
  }

  [[nodiscard]] bool is_coupled_to_next(int64_t at) const {
    const double scale = std::fabs(diagonal_[at]) + std::fabs(diagonal_[at + 1]);
    return std::fabs(beside_[at]) > std::numeric_limits<double>::epsilon() * scale + kNegligible;
  }

  void diagonalize() {
    int64_t steps_left = kMostStepsPerValue * size_;
    for (int64_t last = size_ - 1; last > 0;) {
      int64_t first = last;
      while (first > 0 && is_coupled_to_next(first - 1)) {
        --first;
      }
      if (first > 0) {
        beside_[first - 1] = 0;
      }
      if (first == last) {
        --last;
      } else if (steps_left-- > 0) {
        chase_bulge(first, last);
      } else {
        throw DataError("the eigenvalues did not converge");
      }
    }
  }

  // One implicit QR step with Wilkinson's shift.
  void chase_bulge(int64_t first, int64_t last) {
    const double half_gap = (diagonal_[last - 1] - diagonal_[last]) / 2;
    const double corner = beside_[last - 1];
    const double spread = half_gap + std::copysign(length_of(half_gap, corner), half_gap);
    double kept = diagonal_[first] - (diagonal_[last] - corner * corner / spread);
    double bulge = beside_[first];
    for (int64_t at = first; at < last; ++at) {
      const double length = length_of(kept, bulge);
      const double cosine = length == 0 ? 1 : kept / length;
      const double sine = length == 0 ? 0 : bulge / length;
      if (at > first) {
        beside_[at - 1] = length;
      }
      rotate(at, cosine, sine);
      if (at + 1 < last) {
        kept = beside_[at];
        bulge = sine * beside_[at + 1];
        beside_[at + 1] *= cosine;
      }
    }
  }

  // Turns the axes `at` and `at + 1`.
  void rotate(int64_t at, double cosine, double sine) {
    const double gap = diagonal_[at + 1] - diagonal_[at];
    const double mixed = sine * gap + 2 * cosine * beside_[at];
    diagonal_[at] += sine * mixed;
    diagonal_[at + 1] -= sine * mixed;
    beside_[at] = cosine * mixed - beside_[at];
    double* const upper = basis_row(at);
    double* const lower = basis_row(at + 1);
    for (int64_t column = 0; column < size_; ++column) {
      const double turned = cosine * upper[column] + sine * lower[column];
      lower[column] = cosine * lower[column] - sine * upper[column];
      upper[column] = turned;
    }
  }

  void sort_and_orient() {
    for (int64_t at = 0; at < size_; ++at) {
      double* const vector = basis_row(at);
      const int64_t least = std::min_element(diagonal_ + at, diagonal_ + size_) - diagonal_;
      if (least != at) {
        std::swap(diagonal_[at], diagonal_[least]);
        std::swap_ranges(vector, vector + size_, basis_row(least));
      }
      const double largest = *std::max_element(
          vector, vector + size_, [](double x, double y) { return std::fabs(x) < std::fabs(y); });
      if (largest < 0) {
        std::for_each(vector, vector + size_, [](double& value) { value = 0 - value; });
      }
    }
  }

  int64_t size_;
  std::vector<double> matrix_;
  // The entries next to the diagonal.
  std::vector<double> beside_;
  std::vector<double> work_;
  double* diagonal_ = nullptr;
  double* basis_ = nullptr;
};

}  // namespace

std::unique_ptr<Step> plan_eigh(KernelCall& call) {
  call.expect_counts(1, 2);
  expect_rank(call.inputs[0], "matrices", 3);
  const int64_t count = call.inputs[0].shape[0];
  const int64_t size = call.inputs[0].shape[1];
  expect_dense(call.inputs[0], "the matrices", DType::kFloat64, {count, size, size});
  expect_dense(call.outputs[0], "the values", DType::kFloat64, {count, size});
  expect_dense(call.outputs[1], "the vectors", DType::kFloat64, {count, size, size});
  const double* const matrices = call.inputs[0].as<double>();
  auto* const values = call.outputs[0].as<double>();
  auto* const vectors = call.outputs[1].as<double>();
  const auto solver = std::make_shared<SymmetricSolver>(count == 0 ? 0 : size);
  return make_step([=](TaskPool&) {
    for (int64_t at = 0; at < count; ++at) {
      solver->solve(matrices + at * size * size, values + at * size, vectors + at * size * size);
    }
  });
}

}  // namespace lathe
