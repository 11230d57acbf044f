// Prints the most float32 GFLOP/s that some threads reach together, with all values in registers.
//
// Usage: fma-peak THREADS

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <string>
#include <thread>
#include <vector>

namespace {

// There are enough independent chains to hide an FMA's latency, and few enough to fit in registers.
#if defined(__AVX512F__)
constexpr int kLanes = 16;
constexpr int kChains = 24;
#elif defined(__AVX__)
constexpr int kLanes = 8;
constexpr int kChains = 12;
#elif defined(__aarch64__)
constexpr int kLanes = 4;
constexpr int kChains = 24;
#else
constexpr int kLanes = 4;
constexpr int kChains = 12;
#endif

constexpr int kBursts = 30;
constexpr int kStepsInBurst = 4'000'000;

using Vector = float __attribute__((vector_size(kLanes * sizeof(float))));

void burst() {
  // Volatile, so that the compiler can neither work the sums out nor drop them.
  volatile float opaque = 0.5F;
  const Vector factor = Vector{} + opaque;
  std::array<Vector, kChains> sums{};
  for (Vector& sum : sums) {
    sum += opaque;
  }
  for (int step = 0; step < kStepsInBurst; ++step) {
#pragma GCC unroll 24
    for (Vector& sum : sums) {
      sum = sum * factor + factor;
    }
  }
  Vector total{};
  for (const Vector& sum : sums) {
    total += sum;
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    opaque = total[lane];
  }
}

double gigaflops_of_burst(int thread_count) {
  const auto started = std::chrono::steady_clock::now();
  std::vector<std::thread> others;
  for (int index = 1; index < thread_count; ++index) {
    others.emplace_back(burst);
  }
  burst();
  for (std::thread& other : others) {
    other.join();
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - started;
  return 2.0 * kLanes * kChains * kStepsInBurst * thread_count / seconds.count() / 1e9;
}

}  // namespace

int main(int argc, char** argv) {
  const int thread_count = argc > 1 ? std::stoi(argv[1]) : 1;
  double best = 0;
  for (int index = 0; index < kBursts; ++index) {
    best = std::max(best, gigaflops_of_burst(thread_count));
  }
  std::printf("%.2f\n", best);
}
