#include "kernels/recurrence.h"

#include <algorithm>
#include <numeric>

#include "kernels/indices.h"

namespace lathe {
namespace {

template <typename Choice, size_t kCount>
Choice choose(const KernelCall& call, const char* key,
              const std::array<const char*, kCount>& names) {
  const auto found = std::find(names.begin(), names.end(), call.word(key));
  if (found == names.end()) {
    refuse(std::string("a known ") + key, call.word(key));
  }
  return static_cast<Choice>(found - names.begin());
}

// In units.
struct Widths {
  int64_t gates, state, extra, taped, slopes;
};

constexpr std::array<Widths, 3> kWidths = {{{4, 2, 3, 5, 4}, {3, 1, 1, 5, 4}, {1, 1, 0, 1, 1}}};

// Every task reads all the weights at each step, so tasks are as few as the threads allow.
Partition share_series(const Recurrence& layer, int threads) {
  constexpr double kLeastMultiplyAddsPerTask = 100000;
  constexpr int64_t kLeastSeries = 2;
  const double work = static_cast<double>(layer.batch * layer.time) *
                      static_cast<double>(layer.units) * static_cast<double>(layer.gates);
  const auto worthwhile =
      static_cast<int64_t>(std::clamp<double>(work / kLeastMultiplyAddsPerTask, 1, threads));
  const int64_t needed = std::max<int64_t>(divide_up(layer.batch, Recurrence::kMostSeries), 1);
  return {layer.batch,
          std::max(divide_up(layer.batch, round_up(needed, worthwhile)), kLeastSeries)};
}

}  // namespace

Recurrence::Recurrence(const KernelCall& call, const View& outputs, const View& lengths,
                       const View& extra)
    : kind(choose<CellKind>(call, "cell", std::array{"lstm", "gru", "simple"})),
      activation(choose<CellActivation>(
          call, "activation", std::array{"tanh", "relu", "sigmoid", "softsign", "identity"})),
      is_reversed(call.count("reverse") != 0),
      lengths(lengths.as<int32_t>()) {
  expect_rank(outputs, "outputs", 3);
  expect_dense(outputs, "outputs", outputs.dtype, outputs.shape);
  batch = outputs.shape[0];
  time = outputs.shape[1];
  units = outputs.shape[2];
  expect_dense(lengths, "lengths", DType::kInt32, {batch});
  expect_apart_from_outputs(call, lengths, "lengths");
  const Widths widths = kWidths[static_cast<size_t>(kind)];
  taped = checked_multiply(widths.taped, units);
  gates = widths.gates * units;
  state = widths.state * units;
  slopes = widths.slopes * units;
  const bool lacks_extra = kind != CellKind::kGru && extra.count() == 0;
  expect_dense(extra, "the cell's extra weights", outputs.dtype,
               {lacks_extra ? 0 : widths.extra * units});
  this->extra = lacks_extra ? nullptr : extra.data;
  cut = share_series(*this, call.pool.threads());
}

void Recurrence::check_lengths() const {
  for (int64_t series = 0; series < batch; ++series) {
    if (lengths[series] < 0 || lengths[series] > time) {
      throw DataError("expected a length from 0 to " + std::to_string(time) + ", got " +
                      std::to_string(lengths[series]));
    }
  }
}

SeriesGroup::SeriesGroup(const Recurrence& layer, int64_t part)
    : lengths_(layer.lengths), size_(layer.cut.end(part) - layer.cut.begin(part)) {
  std::iota(series_.begin(), series_.begin() + size_, layer.cut.begin(part));
  std::sort(series_.begin(), series_.begin() + size_,
            [this](int64_t left, int64_t right) { return lengths_[left] > lengths_[right]; });
}

}  // namespace lathe
