#pragma once

#include <gtest/gtest.h>

#include <cstring>
#include <random>
#include <string>
#include <vector>

#include "runtime/cpu.h"
#include "runtime/machine.h"

namespace lathe::test {

template <typename T>
constexpr DType dtype_of() {
  if constexpr (std::is_same_v<T, float>) {
    return DType::kFloat32;
  } else if constexpr (std::is_same_v<T, double>) {
    return DType::kFloat64;
  } else if constexpr (std::is_same_v<T, int32_t>) {
    return DType::kInt32;
  } else if constexpr (std::is_same_v<T, int64_t>) {
    return DType::kInt64;
  } else {
    return std::is_same_v<T, Flag> ? DType::kBool : DType::kUint8;
  }
}

struct Engine {
  const Routines* routines = &routines_named("");
  int threads = 1;

  [[nodiscard]] std::string name() const {
    return std::string(routines->name) + " on " + std::to_string(threads) + " threads";
  }
};

// Every instruction set that can run here, on one thread and on three.
inline std::vector<Engine> all_engines() {
  std::vector<const Routines*> sets = available_routines();
#if !defined(LATHE_ARM)
  sets.push_back(&wide::kRoutines);
#endif
  std::vector<Engine> engines;
  for (const Routines* routines : sets) {
    engines.push_back({routines, 1});
    engines.push_back({routines, 3});
  }
  return engines;
}

// Builds operands over vectors of exactly the right size, so that AddressSanitizer sees any
// overrun.
class Bench {
 public:
  template <typename T>
  Operand view(std::vector<T>& values, const Dims& shape, Dims strides = {}, int64_t offset = 0) {
    if (strides.empty()) {
      strides.assign(shape.size(), 1);
      for (size_t axis = shape.size(); axis-- > 1;) {
        strides[axis - 1] = strides[axis] * shape[axis];
      }
    }
    Operand operand{buffers.size(), dtype_of<T>(), offset, {}, {}, {}};
    for (size_t axis = 0; axis < shape.size(); ++axis) {
      operand.shape.push_back({shape[axis], {}});
      operand.strides.push_back({strides[axis], {}});
    }
    buffers.push_back(buffer_of(values));
    return operand;
  }

  template <typename T>
  static Buffer buffer_of(std::vector<T>& values) {
    return {reinterpret_cast<std::byte*>(values.data()),
            static_cast<int64_t>(values.size() * sizeof(T))};
  }

  void run(const Instruction& instruction, const Engine& engine = {}) const {
    TaskPool pool(engine.threads);
    Machine(Program{{{instruction}}}, buffers, *engine.routines, pool).run(0, {});
  }

  // The message with which the engine refuses an instruction.
  [[nodiscard]] std::string refusal(const Instruction& instruction) const {
    try {
      run(instruction);
    } catch (const Error& error) {
      return error.what();
    }
    return "accepted";
  }

  std::vector<Buffer> buffers;
};

inline Instruction call(std::string kernel, std::vector<Operand> inputs,
                        std::vector<Operand> outputs, Attributes attributes = {}) {
  return {std::move(kernel), "", std::move(inputs), std::move(outputs), std::move(attributes), {}};
}

inline Attributes chain(std::vector<std::string> ops, std::vector<double> operands,
                        std::vector<double> results, std::vector<double> constants = {},
                        std::string compute = "float32") {
  return {{{"operands", std::move(operands)},
           {"results", std::move(results)},
           {"constants", std::move(constants)}},
          {{"ops", std::move(ops)}, {"compute", {std::move(compute)}}}};
}

template <typename T>
std::vector<T> noise(int64_t count, unsigned seed = 1) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<T> distribution(-1, 1);
  std::vector<T> values(count);
  for (T& value : values) {
    value = distribution(generator);
  }
  return values;
}

template <typename T>
bool same_bits(const std::vector<T>& left, const std::vector<T>& right) {
  return left.size() == right.size() &&
         (left.empty() || std::memcmp(left.data(), right.data(), left.size() * sizeof(T)) == 0);
}

}  // namespace lathe::test
