// The runner's .npy reader gives as many values as the network will read, or an Error.

#include "fuzz/choices.h"
#include "fuzz/require.h"
#include "runner/npy.h"

namespace lathe::fuzz {
namespace {

// A sound file for the port, but for now and then an odd size.
std::string make_file(const runner::Port& port, Choices& choices) {
  constexpr const char* kCodes[] = {"<f4", "<f8", "<i4", "<i8", "|u1", "|b1"};
  constexpr const char* kOddSizes[] = {"-1", "", "4611686018427387904", "99999999999999999999"};
  const auto spelled = [&](int64_t size) -> std::string {
    return choices.one_in(16) ? choices.among(kOddSizes) : std::to_string(size);
  };
  const int64_t type = choices.between(0, 5);
  const int64_t rows = choices.between(0, 3);
  const int64_t steps = choices.between(0, 3);
  std::string header = "{'descr': '" + std::string(kCodes[type]) + "', 'fortran_order': False, ";
  header += "'shape': (" + spelled(rows) + ",";
  header += port.per_step ? spelled(steps) + "," : "";
  for (const int64_t size : port.shape) {
    header += spelled(size) + ",";
  }
  header += "), }\n";
  std::string file(runner::kNpyMagic);
  file += {1, 0, static_cast<char>(header.size()), 0};
  file += header;
  const int64_t bytes = rows * port.count(steps) * byte_size(static_cast<DType>(type));
  for (int64_t at = 0; at < bytes; ++at) {
    file += static_cast<char>(choices.one_in(4) ? choices.between(0, 255) : 0);
  }
  return file;
}

void read(const std::string& file, const runner::Port& port) {
  try {
    const runner::Examples examples = runner::read_npy(file, port);
    const int64_t values = examples.rows * port.count(examples.steps);
    require(std::ssize(examples.values) == values * byte_size(parse_dtype(port.dtype)),
            "the values fill the rows");
  } catch (const Error&) {
    return;
  }
}

void read_damaged(std::span<const uint8_t> bytes) {
  Choices choices(bytes);
  runner::Port port;
  port.dtype = dtype_name(static_cast<DType>(choices.between(0, 5)));
  port.shape.assign(choices.between(0, 2), 2);
  port.per_step = choices.one_in(2);
  std::string file = make_file(port, choices);
  for (int64_t left = choices.between(0, 3); left > 0; --left) {
    choices.among(file) = static_cast<char>(choices.between(0, 255));
  }
  read(file, port);
  read(file.substr(0, choices.between(0, 255)), port);
  read(std::string(runner::kNpyMagic).append(bytes.begin(), bytes.end()), port);
}

}  // namespace
}  // namespace lathe::fuzz

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  lathe::fuzz::read_damaged({data, size});
  return 0;
}
