// A damaged Program is refused, or runs without a fault.

#include <cmath>
#include <cstdlib>
#include <new>

#include "fuzz/program_maker.h"
#include "runtime/cpu.h"
#include "runtime/machine.h"

namespace lathe::fuzz {
namespace {

constexpr int64_t kOddNumbers[] = {0,       1,         -1,        2,         3,         16,
                                   1 << 24, INT32_MAX, 1LL << 32, 1LL << 61, INT64_MAX, INT64_MIN};

void damage_size(Size& size, Choices& choices) {
  if (choices.one_in(8)) {
    size.symbols.push_back(choices.between(0, 2));
  } else {
    size.factor = choices.one_in(2) ? choices.between(-2, 20) : choices.among(kOddNumbers);
  }
}

void damage_operand(Operand& operand, const Operand& other, Choices& choices) {
  const int64_t way = choices.between(0, 9);
  const bool has_axes = !operand.shape.empty() && !operand.strides.empty();
  if (way == 0) {
    operand = other;
  } else if (way <= 2) {
    operand.buffer = choices.one_in(8) ? choices.between(0, 255) : other.buffer;
  } else if (way == 3) {
    operand.dtype = static_cast<DType>(choices.between(0, 5));
  } else if (way == 4) {
    operand.base = choices.among(kOddNumbers);
    damage_size(operand.offset, choices);
  } else if (way == 5 || !has_axes) {
    operand.shape.resize(choices.between(0, 5), {1, {}});
    operand.strides.resize(operand.shape.size() + (choices.one_in(8) ? 1 : 0));
  } else if (way == 6) {
    // Lets a shape of any size pass for one within its buffer.
    operand.strides.assign(operand.strides.size(), {});
    damage_size(choices.among(operand.shape), choices);
  } else {
    damage_size(choices.among(way == 7 ? operand.shape : operand.strides), choices);
  }
}

void damage_attributes(Attributes& attributes, Choices& choices) {
  auto entry = attributes.numbers.begin();
  std::advance(entry, choices.between(0, std::ssize(attributes.numbers) - 1));
  std::vector<double>& numbers = entry->second;
  if (numbers.empty() || choices.one_in(6)) {
    numbers.resize(choices.between(0, 3));
  } else {
    choices.among(numbers) =
        choices.one_in(8) ? NAN : static_cast<double>(choices.among(kOddNumbers));
  }
}

void damage(Instruction& instruction, Choices& choices) {
  const auto either_list = [&]() -> std::vector<Operand>& {
    return choices.one_in(2) ? instruction.outputs : instruction.inputs;
  };
  std::vector<Operand>& operands = either_list();
  const std::vector<Operand> others = either_list();
  const int64_t way = choices.between(0, 15);
  if (way == 0) {
    instruction.kernel = choices.among(kSignatures).kernel;
  } else if (way <= 3 || operands.empty() || others.empty()) {
    damage_attributes(instruction.attributes, choices);
  } else if (way == 4) {
    operands.pop_back();
  } else if (way == 5) {
    operands.push_back(choices.among(others));
  } else {
    Operand& operand = choices.among(operands);
    damage_operand(operand, choices.among(others), choices);
  }
}

// A sound instruction may ask for any amount of work.
bool is_brief(const Instruction& instruction) {
  for (const auto* operands : {&instruction.inputs, &instruction.outputs}) {
    for (const Operand& operand : *operands) {
      double elements = 1;
      for (const Size& size : operand.shape) {
        elements *= std::max(static_cast<double>(size.factor), 1.0);
      }
      if (elements > kMostElements) {
        return false;
      }
    }
  }
  const std::vector<double>& rounds = instruction.attributes.numbers.at("maxIterations");
  return rounds.empty() || rounds[0] < 100;
}

void check_and_run(std::span<const uint8_t> bytes) {
  Choices choices(bytes);
  ProgramMaker maker(choices);
  Instruction instruction = maker.instruction();
  for (int64_t left = choices.between(0, 3); left > 0; --left) {
    damage(instruction, choices);
  }
  const std::vector<const Routines*> sets = available_routines();
  const Routines& routines = *choices.among(sets);
  TaskPool pool(choices.one_in(4) ? 4 : 1);
  const Dims symbols = {choices.between(-1, 2), choices.between(0, 1)};
  Machine machine(Program{{{instruction}}}, maker.buffers(), routines, pool);
  try {
    machine.plan(0, symbols);
  } catch (const Error&) {
    return;
  }
  try {
    if (is_brief(instruction)) {
      machine.run(0, symbols);
    }
  } catch (const DataError&) {
    return;
  }
}

}  // namespace
}  // namespace lathe::fuzz

// A machine with little memory. AddressSanitizer's own `new` would abort instead of throwing.
void* operator new[](size_t bytes) {
  constexpr size_t kMostBytes = size_t{1} << 24;
  if (bytes > kMostBytes) {
    throw std::bad_alloc();
  }
  return std::malloc(bytes);
}

void operator delete[](void* memory) noexcept {
  std::free(memory);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lathe::fuzz::check_and_run({data, size});
  return 0;
}
