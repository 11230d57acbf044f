// One seeded workload over the kernels, whose digests CI compares between x86 and Arm.

#include <bit>
#include <cmath>
#include <cstdio>
#include <deque>
#include <limits>

#include "kernels/catalogue.h"
#include "test/cell_sizes.h"
#include "test/harness.h"

namespace lathe::test {
namespace {

using Limits = std::numeric_limits<float>;

// Owns the arrays of some kernel calls, and hashes all that they give.
class Workload {
 public:
  explicit Workload(const Engine& engine) : engine_(engine) {}

  Operand holding(std::vector<float> values, const Dims& shape) {
    return bench_.view(floats_.emplace_back(std::move(values)), shape);
  }

  Operand zeros(const Dims& shape) {
    const int64_t count = View{nullptr, DType::kFloat32, shape, {}}.count();
    return holding(std::vector<float>(count), shape);
  }

  // Each of 0 to `limit` - 1 in turn.
  Operand indices(int64_t count, int64_t limit) {
    std::vector<int32_t>& values = integers_.emplace_back(count);
    for (int64_t at = 0; at < count; ++at) {
      values[at] = static_cast<int32_t>(at % limit);
    }
    return bench_.view(values, {count});
  }

  // From the engine's generator, because the standard library's distributions vary by system.
  Operand random(const Dims& shape, double scale = 1, const char* distribution = "normal") {
    Operand values = zeros(shape);
    ++key_[1];
    run(call("random", {bench_.view(key_, {2})}, {values},
             {{{"purpose", {7}}}, {{"distribution", {distribution}}}}));
    run(call("map", {values}, {values}, chain({"multiply"}, {0, 1}, {2}, {scale})));
    return values;
  }

  Operand as_float64(const Operand& values, const Dims& shape) {
    const size_t count = bench_.buffers[values.buffer].bytes / sizeof(float);
    Operand wide = bench_.view(doubles_.emplace_back(count), shape);
    run(call("map", {values}, {wide}, chain({}, {}, {0})));
    return wide;
  }

  // The order of packed weights varies by instruction set, so they are not hashed.
  Operand packed_weights(int64_t depth, int64_t columns) {
    Operand panels = zeros(packed_shape(1, depth, columns));
    bench_.run(call("pack", {random({1, depth, columns}, 0.25)}, {panels}), engine_);
    return panels;
  }

  void run(const Instruction& instruction) {
    bench_.run(instruction, engine_);
    for (const Operand& output : instruction.outputs) {
      if (output.dtype == DType::kFloat64) {
        hash<double, uint64_t>(bench_.buffers[output.buffer]);
      } else {
        hash<float, uint32_t>(bench_.buffers[output.buffer]);
      }
    }
  }

  [[nodiscard]] std::string digest() const { return std::to_string(digest_); }

 private:
  // FNV-1a over whole values. Processors differ in the sign and payload that they give a NaN.
  template <typename T, typename Bits>
  void hash(const Buffer& buffer) {
    const auto* values = reinterpret_cast<const T*>(buffer.data);
    for (size_t at = 0; at < buffer.bytes / sizeof(T); ++at) {
      const Bits bits = std::isnan(values[at]) ? ~Bits{0} : std::bit_cast<Bits>(values[at]);
      // The rotation lets a sign bit reach the lower bits.
      digest_ = (std::rotl(digest_, 5) ^ bits) * 0x100000001B3;
    }
  }

  Engine engine_;
  Bench bench_;
  std::vector<double> key_ = {42, 0};
  std::deque<std::vector<float>> floats_;
  std::deque<std::vector<double>> doubles_;
  std::deque<std::vector<int32_t>> integers_;
  uint64_t digest_ = 0xCBF29CE484222325;
};

void draws(Workload& work) {
  work.random({5003}, 1, "uniform");
  work.random({5003}, 1, "normal");
}

void products(Workload& work) {
  for (const Dims& sizes : {Dims{1, 7, 3}, Dims{8, 11, 6}, Dims{19, 530, 37}, Dims{70, 21, 131}}) {
    const Dims left_shape = {sizes[0], sizes[1]};
    const Dims right_shape = {sizes[1], sizes[2]};
    const Dims shape = {sizes[0], sizes[2]};
    const Operand left = work.random(left_shape);
    const Operand right = work.random(right_shape);
    const Operand product = work.zeros(shape);
    work.run(call("matmul", {left, right}, {product}));
    // Apart from the call, because compilers evaluate arguments in different orders.
    const Operand wide_product = work.as_float64(product, shape);
    work.run(call("matmul",
                  {work.as_float64(left, left_shape), work.as_float64(right, right_shape)},
                  {wide_product}));
  }
}

Attributes square_window(double size, double stride, double padding, double groups = 1) {
  return {{{"size", {size, size}},
           {"stride", {stride, stride}},
           {"dilation", {1, 1}},
           {"padding", {padding, padding}},
           {"groups", {groups}}},
          {}};
}

void convolutions(Workload& work) {
  constexpr int64_t kChannels = 5;
  constexpr int64_t kFilters = 19;
  constexpr int64_t kPatch = 9 * kChannels;
  const Dims shape = {3, 9, 11, kChannels};
  const Operand images = work.random(shape);
  const Operand filtered = work.zeros({3, 9, 11, kFilters});
  const Attributes window = square_window(3, 1, 1);
  work.run(call("convolve", {images, work.packed_weights(kPatch, kFilters)}, {filtered}, window));
  work.run(call("convolveBackward", {filtered, work.packed_weights(kFilters, kPatch)},
                {work.zeros(shape)}, window));
  work.run(
      call("convolveByWeights", {images, filtered}, {work.zeros({2, kPatch, kFilters})}, window));
  work.run(call("depthwise", {images, work.random({9, kChannels})}, {work.zeros(shape)},
                square_window(3, 1, 1, kChannels)));
}

void pooling(Workload& work) {
  const Dims shape = {3, 9, 9, 7};
  const Operand largest = work.zeros({3, 4, 4, 7});
  const Operand taps = work.zeros({3, 4, 4, 7});
  work.run(call("maxPool", {work.random(shape)}, {largest, taps}, square_window(3, 2, 0)));
  work.run(call("spreadTaps", {largest, taps}, {work.zeros(shape)}, square_window(3, 2, 0)));
}

void recurrent_cells(Workload& work) {
  constexpr int64_t kBatch = 9;
  constexpr int64_t kTime = 6;
  constexpr int64_t kFeatures = 5;
  constexpr int64_t kUnits = 21;
  for (const CellSizes& cell : kCells) {
    const int64_t gates = cell.gates * kUnits;
    const Operand lengths = work.indices(kBatch, kTime + 1);
    const Operand state = work.random({kBatch, cell.state * kUnits});
    const Operand extra = work.random({cell.extra * kUnits});
    const Operand outputs = work.zeros({kBatch, kTime, kUnits});
    const Operand tape = work.zeros({kBatch, kTime, cell.taped * kUnits});
    const Attributes attributes{{{"reverse", {0}}},
                                {{"cell", {cell.name}}, {"activation", {"tanh"}}}};
    work.run(call("recurrent",
                  {work.random({kBatch, kTime, kFeatures}), lengths, state,
                   work.packed_weights(kFeatures, gates), work.packed_weights(kUnits, gates),
                   work.random({gates}), extra},
                  {outputs, work.zeros({kBatch, cell.state * kUnits}), tape,
                   work.zeros({kBatch, kTime, kFeatures + kUnits + 1})},
                  attributes));
    work.run(call("recurrentBackward",
                  {outputs, state, lengths, tape, work.packed_weights(gates, kUnits), extra},
                  {work.zeros({kBatch, kTime, cell.slopes * kUnits}),
                   work.zeros({kBatch, cell.state * kUnits})},
                  attributes));
  }
}

void apply_every_function(Workload& work, const std::vector<Operand>& inputs, const Dims& shape) {
  const Operand result = work.zeros(shape);
  for (const char* op : {"negate", "abs",  "sign",  "sqrt", "floor",   "ceil", "round", "exp",
                         "expm1",  "log",  "log1p", "tanh", "sigmoid", "erf",  "sin",   "cos",
                         "tan",    "asin", "acos",  "atan", "sinh",    "cosh"}) {
    work.run(call("map", {inputs[0]}, {result}, chain({op}, {0}, {1})));
  }
  for (const char* op :
       {"add", "subtract", "multiply", "divide", "maximum", "minimum", "equal", "notEqual", "less",
        "lessEqual", "floorDivide", "remainder", "power", "atan2"}) {
    work.run(call("map", {inputs[0], inputs[1]}, {result}, chain({op}, {0, 1}, {2})));
  }
  for (const char* op : {"where", "multiplyAdd"}) {
    work.run(call("map", inputs, {result}, chain({op}, {0, 1, 2}, {3})));
  }
}

void element_functions(Workload& work) {
  const Dims shape = {1003};
  for (const double scale : {1e-3, 1.0, 40.0}) {
    apply_every_function(work, {work.random(shape, scale), work.random(shape), work.random(shape)},
                         shape);
  }
}

// Every function, on every pair of the values.
void apply_to_pairs(Workload& work, const std::vector<float>& magnitudes) {
  std::vector<float> values;
  for (const float magnitude : magnitudes) {
    values.insert(values.end(), {magnitude, -magnitude});
  }
  std::vector<float> left;
  std::vector<float> right;
  for (const float value : values) {
    left.insert(left.end(), values.size(), value);
    right.insert(right.end(), values.begin(), values.end());
  }
  const Dims shape = {static_cast<int64_t>(left.size())};
  const Operand first = work.holding(left, shape);
  apply_every_function(work, {first, work.holding(right, shape), first}, shape);
}

void special_values(Workload& work) {
  apply_to_pairs(work, {0, 0.5F, 1, 88.7F, Limits::max(), Limits::infinity(), Limits::quiet_NaN()});
}

void subnormal_inputs(Workload& work) {
  apply_to_pairs(work, {0, Limits::denorm_min(), 3e-39F, 1.2e-38F, 2e-38F, 0.3F, 1e30F});
  const Operand tiny = work.holding(std::vector<float>(35, 3e-39F), {5, 7});
  work.run(call("matmul", {tiny, work.random({7, 19}, 1e30)}, {work.zeros({5, 19})}));
}

void subnormal_results(Workload& work) {
  work.run(call("matmul", {work.random({9, 31}, 1e-19), work.random({31, 21}, 1e-19)},
                {work.zeros({9, 21})}));
}

void reductions(Workload& work) {
  for (const Dims& shape : {Dims{5, 17, 1}, Dims{3, 5003, 1}, Dims{2, 301, 23}}) {
    const Operand values = work.random(shape);
    for (const char* op : {"sum", "product", "max", "min"}) {
      work.run(call("reduce", {values}, {work.zeros({shape[0], shape[2]})}, {{}, {{"op", {op}}}}));
    }
  }
  work.run(call("moments", {work.random({700, 21})}, {work.zeros({21}), work.zeros({21})}));
}

void softmaxes(Workload& work) {
  for (const Dims& shape : {Dims{301, 2}, Dims{37, 17}, Dims{3, 2100}}) {
    const Operand logits = work.random(shape, 8);
    for (const double is_log : {0, 1}) {
      work.run(call("softmax", {logits}, {work.zeros(shape)}, {{{"log", {is_log}}}, {}}));
    }
    work.run(call("softmaxCrossEntropy", {logits, work.indices(shape[0], shape[1])},
                  {work.zeros({shape[0]}), work.zeros(shape)}));
  }
}

std::string digest_of(void (*part)(Workload&), const Engine& engine) {
  Workload work(engine);
  part(work);
  return work.digest();
}

// x86 looks for a subnormal after rounding, and Arm before. FPCR has no bit for that until Armv8.7.
TEST(Subnormals, AResultThatRoundsUpToNormalIsZeroOnArmOnly) {
  Bench bench;
  std::vector<float> values = {Limits::min()};
  std::vector<float> factors = {-1e-10F};
  const Operand value = bench.view(values, {1});
  bench.run(call("map", {value, bench.view(factors, {1})}, {value},
                 chain({"multiplyAdd"}, {0, 1, 0}, {2})));
#if defined(LATHE_ARM)
  EXPECT_EQ(values[0], 0);
#else
  EXPECT_EQ(values[0], Limits::min());
#endif
}

TEST(Digests, AreTheSameOnEveryEngine) {
  const std::map<std::string, void (*)(Workload&)> parts = {
      {"draws", &draws},
      {"products", &products},
      {"convolutions", &convolutions},
      {"pooling", &pooling},
      {"recurrent_cells", &recurrent_cells},
      {"element_functions", &element_functions},
      {"special_values", &special_values},
      {"subnormal_inputs", &subnormal_inputs},
      {"subnormal_results", &subnormal_results},
      {"reductions", &reductions},
      {"softmaxes", &softmaxes},
  };
  for (const auto& [name, part] : parts) {
    const std::string digest = digest_of(part, {});
    for (const Engine& engine : all_engines()) {
      EXPECT_EQ(digest_of(part, engine), digest) << name << ", " << engine.name();
    }
    std::printf("digest of %s: %s\n", name.c_str(), digest.c_str());
    RecordProperty("digest_" + name, digest);
  }
}

}  // namespace
}  // namespace lathe::test
