#include "runtime/machine.h"

#include <chrono>
#include <new>

#include "runtime/subnormals.h"

namespace lathe {
namespace {

int64_t evaluate(const Size& size, const Dims& sizes) {
  int64_t value = size.factor;
  for (const size_t symbol : size.symbols) {
    if (symbol >= sizes.size()) {
      refuse("a value for symbol " + std::to_string(symbol), "sizes " + describe(sizes));
    }
    value = checked_multiply(value, sizes[symbol]);
  }
  return value;
}

}  // namespace

Machine::Machine(Program program, std::vector<Buffer> buffers, const Routines& routines,
                 TaskPool& pool)
    : program_(std::move(program)),
      buffers_(std::move(buffers)),
      routines_(routines),
      pool_(pool) {}

View Machine::resolve(const Operand& operand, const Dims& sizes) const {
  if (operand.buffer >= buffers_.size()) {
    refuse("one of " + std::to_string(buffers_.size()) + " buffers",
           std::to_string(operand.buffer));
  }
  if (operand.shape.size() != operand.strides.size()) {
    refuse("one stride per axis", std::to_string(operand.strides.size()) + " strides");
  }
  const Buffer& buffer = buffers_[operand.buffer];
  View view{buffer.data, operand.dtype, {}, {}};
  // Bounds the product of any axes, which an empty axis would hide from count().
  int64_t bytes_if_filled = byte_size(view.dtype);
  for (size_t axis = 0; axis < operand.shape.size(); ++axis) {
    const int64_t size = evaluate(operand.shape[axis], sizes);
    if (size < 0) {
      refuse("a size of 0 or more", std::to_string(size));
    }
    bytes_if_filled = checked_multiply(bytes_if_filled, size == 0 ? 1 : size);
    view.shape.push_back(size);
    view.strides.push_back(size > 1 ? evaluate(operand.strides[axis], sizes) : 0);
  }
  if (view.count() == 0) {
    // An empty buffer may have no address, but kernels add offsets before they find no work.
    alignas(kCacheLine) static std::byte never_touched;
    view.data = view.data == nullptr ? &never_touched : view.data;
    view.strides.assign(view.rank(), 0);
    return view;
  }
  const int64_t offset = checked_add(operand.base, evaluate(operand.offset, sizes));
  const int64_t element_bytes = byte_size(view.dtype);
  const Reach reach = reach_of(view.shape, view.strides);
  const int64_t capacity = buffer.bytes / element_bytes;
  if (checked_add(offset, reach.lowest) < 0 || checked_add(offset, reach.highest) >= capacity) {
    refuse("a view within a buffer of " + std::to_string(capacity) + " elements",
           view.describe() + " at offset " + std::to_string(offset));
  }
  if (reinterpret_cast<uintptr_t>(buffer.data) % element_bytes != 0) {
    refuse("a buffer aligned for " + dtype_name(view.dtype), "one that is not");
  }
  view.data += offset * element_bytes;
  return view;
}

std::unique_ptr<Step> Machine::plan_instruction(const Instruction& instruction, const Dims& sizes) {
  KernelCall call{{}, {}, instruction.attributes, {}, routines_, pool_};
  for (const Operand& operand : instruction.inputs) {
    call.inputs.push_back(resolve(operand, sizes));
  }
  for (const Operand& operand : instruction.outputs) {
    call.outputs.push_back(resolve(operand, sizes));
  }
  for (const Block& block : instruction.blocks) {
    call.blocks.push_back(plan_block(block, sizes));
  }
  return plan_kernel(instruction.kernel, call);
}

Plan Machine::plan_block(const Block& block, const Dims& sizes) {
  Plan plan;
  for (const Instruction& instruction : block) {
    const std::string& name = instruction.label.empty() ? instruction.kernel : instruction.label;
    try {
      plan.add(plan_instruction(instruction, sizes), name);
    } catch (const Error& error) {
      throw Error(name + ": " + error.what());
    } catch (const std::bad_alloc&) {
      throw Error(name + ": needs more working memory than there is");
    }
  }
  return plan;
}

const Plan& Machine::plan(size_t entry, const Dims& sizes) {
  if (entry >= program_.entries.size()) {
    refuse("one of " + std::to_string(program_.entries.size()) + " entries", std::to_string(entry));
  }
  auto found = plans_.find({entry, sizes});
  if (found == plans_.end()) {
    found =
        plans_.emplace(std::pair(entry, sizes), plan_block(program_.entries[entry], sizes)).first;
  }
  return found->second;
}

void Machine::run(size_t entry, const Dims& sizes) {
  const FlushSubnormals flush;
  plan(entry, sizes).run(pool_);
}

std::vector<double> Machine::time(size_t entry, const Dims& sizes) {
  const FlushSubnormals flush;
  const Plan& steps = plan(entry, sizes);
  std::vector<double> seconds(steps.size());
  auto before = std::chrono::steady_clock::now();
  for (size_t index = 0; index < steps.size(); ++index) {
    steps.run(pool_, index, index + 1);
    const auto after = std::chrono::steady_clock::now();
    seconds[index] = std::chrono::duration<double>(after - before).count();
    before = after;
  }
  return seconds;
}

std::vector<std::vector<int64_t>> Machine::count_tasks(size_t entry, const Dims& sizes,
                                                       int threads) {
  const FlushSubnormals flush;
  TaskPool pool(threads);
  Machine replanned(program_, buffers_, routines_, pool);
  const Plan& steps = replanned.plan(entry, sizes);
  std::vector<std::vector<int64_t>> counts(steps.size());
  for (size_t index = 0; index < steps.size(); ++index) {
    pool.count_tasks_into(&counts[index]);
    steps.run(pool, index, index + 1);
  }
  return counts;
}

}  // namespace lathe
