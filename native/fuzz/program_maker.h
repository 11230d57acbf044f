#pragma once

// Makes sound instructions of random sizes, with memory for their operands.

#include <algorithm>
#include <cstring>
#include <limits>

#include "fuzz/choices.h"
#include "fuzz/signatures.h"
#include "kernels/simd/routines.h"
#include "runtime/program.h"
#include "runtime/task_pool.h"
#include "test/cell_sizes.h"

namespace lathe::fuzz {

// A case with a larger operand is checked, but not run.
constexpr int64_t kMostElements = 40000;

class ProgramMaker {
 public:
  explicit ProgramMaker(Choices& choices) : choices_(choices) {}

  Instruction instruction(bool may_nest = true) {
    const Signature& signature = choices_.among(kSignatures);
    Instruction made;
    made.kernel = signature.kernel;
    float_type_ = choices_.one_in(3) ? DType::kFloat64 : DType::kFloat32;
    any_type_ = choices_.one_in(2) ? static_cast<DType>(choices_.between(0, 5)) : float_type_;
    choose_sizes();
    choose_window(made.attributes);
    choose_cell(made.attributes);
    choose_options(made.attributes);
    if (made.kernel == "matmul" && signature.inputs.ends_with('C')) {
      made.attributes.numbers["packed"] = {1};
    }
    made.inputs = operands(signature.inputs);
    made.outputs = operands(signature.outputs);
    if (made.kernel == "map") {
      choose_chain(made.attributes, 2);
    } else if (signature.takes_epilogue && choices_.one_in(2)) {
      made.inputs.push_back(made.outputs[0]);
      made.outputs.push_back(made.outputs[0]);
      choose_chain(made.attributes, 1);
    }
    if (may_nest && (made.kernel == "if" || made.kernel == "while")) {
      made.blocks = {{instruction(false)}, {instruction(false)}};
    }
    return made;
  }

  std::vector<Buffer> buffers() {
    std::vector<Buffer> all;
    all.reserve(memory_.size());
    for (std::vector<std::byte>& bytes : memory_) {
      all.push_back({bytes.data(), std::ssize(bytes)});
    }
    return all;
  }

 private:
  void choose_sizes() {
    // Around the widths of registers and panels.
    constexpr int64_t kSizes[] = {0, 1, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33, 65, 130};
    for (const char letter : {'a', 'b', 'c', 'u'}) {
      sizes_[letter] = choices_.among(kSizes);
    }
    for (const char letter : {'1', '2', '3'}) {
      sizes_[letter] = letter - '0';
    }
    sizes_['n'] = choices_.between(0, 3);
    sizes_['e'] = choices_.between(0, 5);
    sizes_['C'] = round_up(sizes_['c'], kWidestLanes);
    sizes_['U'] = round_up(sizes_['u'], kWidestLanes);
  }

  void choose_window(Attributes& attributes) {
    const auto pair = [&](int64_t least, int64_t most) {
      return std::vector<double>{number(least, most), number(least, most)};
    };
    const std::vector<double> taps = pair(1, 3);
    attributes.numbers["size"] = taps;
    attributes.numbers["stride"] = pair(1, 3);
    attributes.numbers["dilation"] = pair(1, 2);
    attributes.numbers["padding"] = pair(0, 2);
    for (const char letter : {'h', 'w', 'y', 'x'}) {
      sizes_[letter] = choices_.between(1, 7);
    }
    const int64_t groups = choices_.between(1, 2);
    const int64_t group_channels = choices_.between(1, 9);
    attributes.numbers["groups"] = {static_cast<double>(groups)};
    sizes_['g'] = groups;
    sizes_['m'] = groups * group_channels;
    sizes_['r'] = choices_.between(1, 18);
    sizes_['k'] = groups * sizes_['r'];
    sizes_['t'] = static_cast<int64_t>(taps[0] * taps[1]);
    sizes_['p'] = sizes_['t'] * group_channels;
    sizes_['P'] = round_up(sizes_['p'], kWidestLanes);
    sizes_['R'] = round_up(sizes_['r'], kWidestLanes);
  }

  void choose_cell(Attributes& attributes) {
    constexpr const char* kActivations[] = {"tanh", "relu", "sigmoid", "softsign", "identity"};
    const test::CellSizes& cell = choices_.among(test::kCells);
    attributes.words["cell"] = {cell.name};
    attributes.words["activation"] = {choices_.among(kActivations)};
    const int64_t units = sizes_['u'];
    sizes_['G'] = cell.gates * units;
    sizes_['H'] = round_up(sizes_['G'], kWidestLanes);
    sizes_['S'] = cell.state * units;
    sizes_['E'] = cell.extra * units;
    sizes_['T'] = cell.taped * units;
    sizes_['L'] = cell.slopes * units;
    sizes_['O'] = sizes_['c'] + units + 1;
  }

  void choose_options(Attributes& attributes) {
    constexpr const char* kReductions[] = {"sum", "product", "max", "min"};
    attributes.words["op"] = {choices_.among(kReductions)};
    attributes.words["distribution"] = {choices_.one_in(2) ? "normal" : "uniform"};
    attributes.numbers["maxIterations"] = {static_cast<double>(sizes_['e'])};
    const double flag = number(0, 1);
    for (const char* name : {"reverse", "largest", "descending", "log", "purpose"}) {
      attributes.numbers[name] = {flag};
    }
  }

  void choose_chain(Attributes& attributes, int64_t inputs) {
    constexpr const char* kTypes[] = {"float32", "float32", "float64", "int64"};
    constexpr std::pair<const char*, int> kOps[] = {
        {"negate", 1},     {"abs", 1},         {"sign", 1},      {"sqrt", 1},     {"exp", 1},
        {"log", 1},        {"tanh", 1},        {"erf", 1},       {"round", 1},    {"sin", 1},
        {"add", 2},        {"multiply", 2},    {"divide", 2},    {"power", 2},    {"less", 2},
        {"maximum", 2},    {"floorDivide", 2}, {"remainder", 2}, {"subtract", 2}, {"where", 3},
        {"multiplyAdd", 3}};
    attributes.words["compute"] = {choices_.among(kTypes)};
    attributes.numbers["constants"] = {number(-2, 2)};
    int64_t last_value = inputs;
    for (int64_t left = choices_.between(0, 4); left > 0; --left, ++last_value) {
      const auto& [name, arity] = choices_.among(kOps);
      attributes.words["ops"].emplace_back(name);
      for (int operand = 0; operand < arity; ++operand) {
        attributes.numbers["operands"].push_back(number(0, last_value));
      }
    }
    attributes.numbers["results"] = {number(0, last_value)};
  }

  double number(int64_t least, int64_t most) {
    return static_cast<double>(choices_.between(least, most));
  }

  std::vector<Operand> operands(std::string_view list) {
    std::vector<Operand> all;
    while (!list.empty()) {
      const std::string_view first = list.substr(0, list.find(' '));
      all.push_back(operand(type_of(first[0]), first.substr(2)));
      list.remove_prefix(std::min(first.size() + 1, list.size()));
    }
    return all;
  }

  [[nodiscard]] DType type_of(char letter) const {
    constexpr std::string_view kFixed = " di ub";
    if (letter == 'f' || letter == 'a') {
      return letter == 'f' ? float_type_ : any_type_;
    }
    return static_cast<DType>(kFixed.find(letter));
  }

  // Each has memory of exactly its size, so that AddressSanitizer sees any overrun.
  Operand operand(DType dtype, std::string_view axes) {
    Operand made{memory_.size(), dtype, 0, {}, {}, {}};
    made.shape.resize(axes.size());
    made.strides.resize(axes.size());
    int64_t count = 1;
    for (size_t axis = axes.size(); axis-- > 0;) {
      made.shape[axis].factor = sizes_.at(axes[axis]);
      made.strides[axis].factor = count;
      count *= made.shape[axis].factor;
    }
    fill(memory_.emplace_back(std::min(count, kMostElements) * byte_size(dtype)), dtype);
    return made;
  }

  // With a few values, over and over.
  void fill(std::vector<std::byte>& bytes, DType dtype) {
    with_element_type(dtype, [&]<typename T>(T) {
      const bool is_wild = choices_.one_in(4);
      T pattern[7];
      for (T& value : pattern) {
        value = is_wild ? wild_value<T>() : static_cast<T>(choices_.between(0, 2));
      }
      for (size_t at = 0; at < bytes.size(); at += sizeof pattern) {
        std::memcpy(bytes.data() + at, pattern, std::min(sizeof pattern, bytes.size() - at));
      }
    });
  }

  template <typename T>
  T wild_value() {
    using Limits = std::numeric_limits<T>;
    const T values[] = {Limits::lowest(),   Limits::max(),      Limits::quiet_NaN(),
                        Limits::infinity(), static_cast<T>(-1), static_cast<T>(100)};
    return choices_.among(values);
  }

  Choices& choices_;
  DType float_type_ = DType::kFloat32;
  DType any_type_ = DType::kFloat32;
  std::map<char, int64_t> sizes_;
  std::vector<std::vector<std::byte>> memory_;
};

}  // namespace lathe::fuzz
