#pragma once

#include <map>
#include <utility>
#include <vector>

#include "kernels/kernel.h"
#include "runtime/program.h"

namespace lathe {

// A Program bound to its buffers. Each entry is checked and planned once per set of sizes.
class Machine {
 public:
  Machine(Program program, std::vector<Buffer> buffers, const Routines& routines, TaskPool& pool);

  // The result lives as long as the machine. Run it with subnormals flushed.
  const Plan& plan(size_t entry, const Dims& sizes);

  void run(size_t entry, const Dims& sizes);

  // Runs an entry, and gives the seconds that each instruction took.
  std::vector<double> time(size_t entry, const Dims& sizes);

  // Runs an entry as planned for `threads`, starting none. Gives, for each instruction, the number
  // of tasks in each piece of work that it would share out.
  std::vector<std::vector<int64_t>> count_tasks(size_t entry, const Dims& sizes, int threads);

  [[nodiscard]] TaskPool& pool() const { return pool_; }

 private:
  Plan plan_block(const Block& block, const Dims& sizes);
  std::unique_ptr<Step> plan_instruction(const Instruction& instruction, const Dims& sizes);
  [[nodiscard]] View resolve(const Operand& operand, const Dims& sizes) const;

  Program program_;
  std::vector<Buffer> buffers_;
  const Routines& routines_;
  TaskPool& pool_;
  std::map<std::pair<size_t, Dims>, Plan> plans_;
};

}  // namespace lathe
