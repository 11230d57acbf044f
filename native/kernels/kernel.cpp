#include "kernels/kernel.h"

#include <cmath>

namespace lathe {

void Plan::add(std::unique_ptr<Step> step, std::string label) {
  steps_.push_back(std::move(step));
  labels_.push_back(std::move(label));
}

void Plan::run(TaskPool& pool, size_t begin, size_t end) const {
  size_t index = begin;
  try {
    for (; index < end; ++index) {
      steps_[index]->run(pool);
    }
  } catch (const DataError& error) {
    throw DataError(labels_[index] + ": " + error.what());
  }
}

KernelCall KernelCall::for_columns(int64_t columns) const {
  const Routines* half = routines.half_width;
  const bool fits = half != nullptr && columns <= half->float32.lanes;
  return {inputs, outputs, attributes, {}, fits ? *half : routines, pool};
}

void KernelCall::expect_counts(size_t input_count, size_t output_count) const {
  const auto phrase = [](size_t in, size_t out) {
    return std::to_string(in) + " inputs and " + std::to_string(out) + " outputs";
  };
  if (inputs.size() != input_count || outputs.size() != output_count) {
    refuse(phrase(input_count, output_count), phrase(inputs.size(), outputs.size()));
  }
}

void KernelCall::expect_at_least(size_t input_count, size_t output_count) const {
  if (inputs.size() < input_count || outputs.size() <= output_count) {
    expect_counts(input_count, output_count);
  }
}

const std::vector<double>& KernelCall::numbers(const std::string& name) const {
  static const std::vector<double> none;
  const auto found = attributes.numbers.find(name);
  return found == attributes.numbers.end() ? none : found->second;
}

const std::vector<std::string>& KernelCall::words(const std::string& name) const {
  static const std::vector<std::string> none;
  const auto found = attributes.words.find(name);
  return found == attributes.words.end() ? none : found->second;
}

const std::string& KernelCall::word(const std::string& name) const {
  if (words(name).size() != 1) {
    refuse("one word for " + name, std::to_string(words(name).size()));
  }
  return words(name)[0];
}

Dims KernelCall::counts(const std::string& name) const {
  Dims whole;
  for (const double value : numbers(name)) {
    if (!(value >= 0 && value <= 0x1p53) || value != std::floor(value)) {
      refuse("a whole number of 0 or more for " + name, std::to_string(value));
    }
    whole.push_back(static_cast<int64_t>(value));
  }
  return whole;
}

int64_t KernelCall::count(const std::string& name) const {
  const Dims values = counts(name);
  if (values.size() != 1) {
    refuse("one number for " + name, describe(values));
  }
  return values[0];
}

void expect_rank(const View& view, const char* role, size_t rank) {
  if (view.rank() != rank) {
    refuse(std::string(role) + " with " + std::to_string(rank) + " axes", view.describe());
  }
}

void expect_dense(const View& view, const char* role, DType dtype, const Dims& shape) {
  if (view.dtype != dtype || view.shape != shape || !view.is_contiguous()) {
    refuse(std::string(role) + " as a contiguous " + dtype_name(dtype) + describe(shape),
           view.describe());
  }
}

}  // namespace lathe
