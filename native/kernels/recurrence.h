#pragma once

// What the two directions of a recurrent layer share.

#include <array>

#include "kernels/kernel.h"

namespace lathe {

struct Recurrence {
  // The most series that advance together.
  static constexpr int64_t kMostSeries = 2 * kStripRows;

  // `outputs` is [batch, time, units].
  Recurrence(const KernelCall& call, const View& outputs, const View& lengths, const View& extra);

  template <typename T>
  [[nodiscard]] Cell<T> cell(const T* bias) const {
    return {kind, activation, units, bias, reinterpret_cast<const T*>(extra)};
  }

  // Throws a DataError for a length that is negative or beyond the time axis.
  void check_lengths() const;

  // The place in [batch, time] of a series' step, counted in the order of work.
  [[nodiscard]] int64_t place_of(int64_t series, int64_t step) const {
    return series * time + (is_reversed ? lengths[series] - 1 - step : step);
  }

  CellKind kind;
  CellActivation activation;
  bool is_reversed;
  int64_t batch = 0;
  int64_t time = 0;
  int64_t units = 0;
  // The widths in the table of simd/cell_step.h.
  int64_t gates = 0;
  int64_t state = 0;
  int64_t taped = 0;
  int64_t slopes = 0;
  const int32_t* lengths;
  const std::byte* extra = nullptr;
  Partition cut;
};

// One task's series, longest first, so that those still running are always the first rows.
class SeriesGroup {
 public:
  SeriesGroup(const Recurrence& layer, int64_t part);

  [[nodiscard]] int64_t size() const { return size_; }
  [[nodiscard]] int64_t operator[](int64_t row) const { return series_[row]; }
  [[nodiscard]] int64_t steps() const { return lengths_[series_[0]]; }
  [[nodiscard]] int64_t running_at(int64_t step) const {
    int64_t rows = size_;
    while (rows > 0 && lengths_[series_[rows - 1]] <= step) {
      --rows;
    }
    return rows;
  }

 private:
  const int32_t* lengths_;
  int64_t size_;
  std::array<int64_t, Recurrence::kMostSeries> series_{};
};

}  // namespace lathe
