#include "runtime/cpu.h"

#include <algorithm>
#include <fstream>
#include <limits>
#include <thread>

#include "runtime/error.h"
#include "runtime/task_pool.h"

#if defined(__linux__)
#include <sched.h>
#endif

namespace lathe {
namespace {

constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max();

// Both streams are one file under cgroup v2, where "max" fails to parse and so sets no limit.
int64_t read_quota(std::istream& quota_source, std::istream& period_source) {
  int64_t quota = 0;
  int64_t period = 0;
  if (quota_source >> quota && period_source >> period && quota > 0 && period > 0) {
    return divide_up(quota, period);
  }
  return kUnlimited;
}

int64_t container_quota() {
  std::ifstream unified("/sys/fs/cgroup/cpu.max");
  std::ifstream quota("/sys/fs/cgroup/cpu/cpu.cfs_quota_us");
  std::ifstream period("/sys/fs/cgroup/cpu/cpu.cfs_period_us");
  return std::min(read_quota(unified, unified), read_quota(quota, period));
}

int64_t scheduled_processors() {
#if defined(__linux__)
  cpu_set_t mask;
  if (sched_getaffinity(0, sizeof mask, &mask) == 0) {
    return CPU_COUNT(&mask);
  }
#endif
  return std::thread::hardware_concurrency();
}

}  // namespace

std::vector<const Routines*> available_routines() {
  std::vector<const Routines*> available;
#if defined(LATHE_X86)
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  if (has_avx2 && has_avx512) {
    available.push_back(&avx512::kRoutines);
  }
  if (has_avx2) {
    available.push_back(&avx2::kRoutines);
  }
#elif defined(LATHE_ARM)
  // Every 64-bit Arm processor has it.
  available.push_back(&neon::kRoutines);
#endif
  available.push_back(&portable::kRoutines);
  return available;
}

const Routines& routines_named(const std::string& name) {
  for (const Routines* routines : available_routines()) {
    if (name.empty() || name == routines->name) {
      return *routines;
    }
  }
  refuse("an instruction set that this processor has", name);
}

int usable_processors() {
  const int64_t allowed = std::min(scheduled_processors(), container_quota());
  return static_cast<int>(std::clamp<int64_t>(allowed, 1, TaskPool::kMostThreads));
}

}  // namespace lathe
