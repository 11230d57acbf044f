#pragma once

#include <cstdlib>
#include <memory>
#include <span>

#include "runner/image.h"
#include "runtime/machine.h"

namespace lathe::runner {

// An input or an output of the network.
struct Port {
  std::string name;
  std::string dtype;
  // Of one example or, with `per_step`, of one step.
  Dims shape;
  bool per_step = false;
  // Negative if no instruction touches it.
  int64_t buffer = -1;

  [[nodiscard]] int64_t count(int64_t steps) const {
    int64_t total = per_step ? steps : 1;
    for (const int64_t size : shape) {
      total = checked_multiply(total, size);
    }
    return total;
  }
  [[nodiscard]] int64_t bytes(int64_t steps) const;
};

// An embedded Program with its memory and threads.
class Network {
 public:
  // With 0 threads, as many as the process may use.
  Network(Image& image, int threads);

  [[nodiscard]] const std::vector<Port>& inputs() const { return inputs_; }
  [[nodiscard]] const std::vector<Port>& outputs() const { return outputs_; }
  [[nodiscard]] int64_t batch_rows() const { return batch_rows_; }

  // One dense array for each port. `steps` matters only to a network that takes series.
  void run(std::span<const void* const> inputs, std::span<float* const> outputs, int64_t rows,
           int64_t steps);

 private:
  Buffer read_buffer(Image& image);
  void run_batch(int64_t rows, int64_t steps);

  TaskPool pool_;
  std::vector<Port> inputs_;
  std::vector<Port> outputs_;
  int64_t batch_rows_ = 0;
  // Zero unless it takes series.
  int64_t most_steps_ = 0;
  int64_t lengths_buffer_ = -1;
  std::vector<std::string> symbols_;
  std::vector<std::unique_ptr<void, decltype(&std::free)>> memory_;
  std::vector<Buffer> buffers_;
  std::unique_ptr<Machine> machine_;
};

}  // namespace lathe::runner
