#include "runner/network.h"

#include <algorithm>

#include "runner/embedded.h"
#include "runtime/cpu.h"

namespace lathe {

// Stands in for kernels/catalogue.cpp, which would link every kernel.
std::unique_ptr<Step> plan_kernel(const std::string& name, KernelCall& call) {
  for (const runner::EmbeddedKernel& kernel : runner::embedded_kernels()) {
    if (name == kernel.name) {
      return kernel.plan(call);
    }
  }
  refuse("a kernel of this runner", name);
}

namespace runner {
namespace {

Size read_size(Image& image) {
  return {image.integer(), image.list([](Image& list) { return list.index(); })};
}

Operand read_operand(Image& image) {
  return {image.index(),    parse_dtype(image.text()), image.integer(),
          read_size(image), image.list(read_size),     image.list(read_size)};
}

Attributes read_attributes(Image& image) {
  Attributes attributes;
  for (const std::string& name : image.texts()) {
    if (image.flag()) {
      attributes.words[name] = image.texts();
    } else {
      attributes.numbers[name] = image.numbers();
    }
  }
  return attributes;
}

Block read_block(Image& block) {
  return block.list([](Image& image) {
    return Instruction{image.text(),
                       image.text(),
                       image.list(read_operand),
                       image.list(read_operand),
                       read_attributes(image),
                       image.list(read_block)};
  });
}

Port read_port(Image& image) {
  return {image.text(), image.text(), image.list([](Image& list) { return list.integer(); }),
          image.flag(), image.integer()};
}

const Routines& chosen_routines() {
  const char* name = std::getenv("LATHE_ISA");  // NOLINT(concurrency-mt-unsafe)
  return routines_named(name == nullptr ? "" : name);
}

}  // namespace

int64_t Port::bytes(int64_t steps) const {
  return checked_multiply(count(steps), byte_size(parse_dtype(dtype)));
}

Network::Network(Image& image, int threads) : pool_(threads == 0 ? usable_processors() : threads) {
  inputs_ = image.list(read_port);
  outputs_ = image.list(read_port);
  batch_rows_ = image.integer();
  most_steps_ = image.integer();
  lengths_buffer_ = image.integer();
  symbols_ = image.texts();
  buffers_ = image.list([this](Image& list) { return read_buffer(list); });
  Program program{image.list(read_block)};
  machine_ = std::make_unique<Machine>(std::move(program), buffers_, chosen_routines(), pool_);
}

Buffer Network::read_buffer(Image& image) {
  const size_t bytes = image.index();
  if (image.flag()) {
    // Predictions only read weights, so they stay in the file's own pages.
    return {const_cast<std::byte*>(image.aligned_bytes(bytes)), static_cast<int64_t>(bytes)};
  }
  // calloc leaves the pages that a small batch does not reach untouched.
  size_t room = bytes + 2 * Image::kAlignment;
  void* start = memory_.emplace_back(std::calloc(room, 1), &std::free).get();
  if (start == nullptr) {
    throw std::bad_alloc();
  }
  std::align(Image::kAlignment, bytes, start, room);
  return {static_cast<std::byte*>(start), static_cast<int64_t>(bytes)};
}

void Network::run(std::span<const void* const> inputs, std::span<float* const> outputs,
                  int64_t rows, int64_t steps) {
  if (most_steps_ > 0 && (steps < 1 || steps > most_steps_)) {
    refuse("series of 1 to " + std::to_string(most_steps_) + " steps", std::to_string(steps));
  }
  for (int64_t first = 0; first < rows; first += batch_rows_) {
    const int64_t count = std::min(batch_rows_, rows - first);
    for (size_t index = 0; index < inputs_.size(); ++index) {
      const Port& port = inputs_[index];
      const auto* values = static_cast<const std::byte*>(inputs[index]);
      if (port.buffer >= 0) {
        const int64_t bytes = port.bytes(steps);
        std::memcpy(buffers_[port.buffer].data, values + first * bytes, count * bytes);
      }
    }
    run_batch(count, steps);
    for (size_t index = 0; index < outputs_.size(); ++index) {
      const Port& port = outputs_[index];
      std::memcpy(outputs[index] + first * port.count(steps), buffers_[port.buffer].data,
                  count * port.bytes(steps));
    }
  }
}

void Network::run_batch(int64_t rows, int64_t steps) {
  if (lengths_buffer_ >= 0) {
    // A network for one fixed length has it as its input's first axis.
    const int64_t length = most_steps_ > 0 ? steps : inputs_.front().shape.front();
    std::fill_n(reinterpret_cast<int32_t*>(buffers_[lengths_buffer_].data), rows,
                static_cast<int32_t>(length));
  }
  Dims sizes;
  for (const std::string& symbol : symbols_) {
    sizes.push_back(symbol == "time" ? steps : rows);
  }
  machine_->run(0, sizes);
}

}  // namespace runner
}  // namespace lathe
