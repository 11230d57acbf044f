#pragma once

// What an export generates: its models, and the kernels that they use.

#include <cstddef>
#include <memory>
#include <span>

namespace lathe {

class Step;
struct KernelCall;

namespace runner {

struct EmbeddedKernel {
  const char* name;
  std::unique_ptr<Step> (*plan)(KernelCall& call);
};

struct EmbeddedModel {
  const char* name;
  const std::byte* image;
};

std::span<const EmbeddedKernel> embedded_kernels();
std::span<const EmbeddedModel> embedded_models();

}  // namespace runner
}  // namespace lathe
