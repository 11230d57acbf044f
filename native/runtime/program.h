#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "runtime/view.h"

namespace lathe {

// `factor` times the values of some symbols, such as 2 * batch * time.
struct Size {
  int64_t factor = 0;
  std::vector<size_t> symbols;
};

// A View before sizes and addresses are known. It starts at element `base + offset`.
struct Operand {
  size_t buffer = 0;
  DType dtype = DType::kFloat32;
  int64_t base = 0;
  Size offset;
  std::vector<Size> shape;
  std::vector<Size> strides;
};

struct Attributes {
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::vector<std::string>> words;
};

struct Instruction {
  std::string kernel;
  // Names the instruction in errors.
  std::string label;
  std::vector<Operand> inputs;
  std::vector<Operand> outputs;
  Attributes attributes;
  // The branches or the loop of a control-flow kernel.
  std::vector<std::vector<Instruction>> blocks;
};

using Block = std::vector<Instruction>;

// Entry points that share numbered buffers and symbols.
struct Program {
  std::vector<Block> entries;
};

// Memory that the caller owns and keeps alive.
struct Buffer {
  std::byte* data = nullptr;
  int64_t bytes = 0;
};

}  // namespace lathe
