// The command line of an exported executable.

#include <algorithm>
#include <charconv>
#include <cstdio>

#include "runner/embedded.h"
#include "runner/files.h"
#include "runner/npy.h"
#include "runner/predict_csv.h"
#include "runner/text.h"

namespace lathe::runner {
namespace {

constexpr int kUserFault = 2;
constexpr const char* kUsage =
    "usage: RUNNER [DATA.csv] [--keep COLUMN]... [--out FILE]\n"
    "       RUNNER INPUT.npy... --out OUTPUT.npy...\n"
    "With --model NAME if it holds several, and optionally --threads N.\n";

struct Request {
  Cells data;
  Cells outs;
  Cells keep;
  std::string model;
  int threads = 0;
  bool wants_help = false;
};

int parse_threads(const std::string& text) {
  int threads = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, threads).ptr != end || threads < 1) {
    refuse("a number of threads", quoted(text));
  }
  return threads;
}

Request parse_request(const Cells& words) {
  Request request;
  for (auto next = words.begin(); next != words.end(); ++next) {
    const std::string& word = *next;
    const auto value = [&]() -> const std::string& {
      if (++next == words.end()) {
        throw Error(word + " needs a value");
      }
      return *next;
    };
    if (word == "--help" || word == "-h") {
      request.wants_help = true;
    } else if (word == "--out") {
      request.outs.push_back(value());
    } else if (word == "--keep") {
      request.keep.push_back(value());
    } else if (word == "--model") {
      request.model = value();
    } else if (word == "--threads") {
      request.threads = parse_threads(value());
    } else if (word.size() > 1 && word.starts_with('-')) {
      throw Error("unknown flag " + quoted(word) + "; --help lists them");
    } else {
      request.data.push_back(word);
    }
  }
  if (request.data.empty()) {
    request.data.emplace_back("-");
  }
  return request;
}

std::string describe_ports(const char* role, const std::vector<Port>& ports) {
  std::string lines;
  for (const Port& port : ports) {
    lines += role + quoted(port.name) + ": " + port.dtype + " " + describe(port.shape) +
             (port.per_step ? " for each step of each row\n" : " for each row\n");
  }
  return lines;
}

void show_help() {
  std::string text = kUsage;
  for (const EmbeddedModel& embedded : embedded_models()) {
    const Model model(embedded.name, 1);
    text += "\nmodel " + quoted(embedded.name) + "\n";
    for (const Column& column : model.table().columns) {
      text += "  column " + quoted(column.name()) + "\n";
    }
    text += describe_ports("  input ", model.network().inputs());
    text += describe_ports("  output ", model.network().outputs());
  }
  OutputFile("-").write(text);
}

template <typename Work>
auto blaming(const std::string& path, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    const std::string_view message = error.what();
    throw Error((path == "-" ? "standard input" : path) +
                (message.starts_with("line ") ? ", " : ": ") + error.what());
  }
}

void run_csv(Model& model, const Request& request) {
  const std::string out = request.outs.empty() ? "-" : request.outs[0];
  if (request.data.size() > 1 || request.outs.size() > 1 || out.ends_with(".npy")) {
    throw Error("CSV is read from one file, and gives one file of CSV");
  }
  OutputFile output(out);
  const Cells warnings = blaming(request.data[0], [&] {
    InputFile input(request.data[0]);
    return predict_csv(
        model, request.keep, [&] { return input.read(); },
        [&](std::string_view text) { output.write(text); });
  });
  output.commit();
  for (const std::string& warning : warnings) {
    std::fprintf(stderr, "warning: %s\n", warning.c_str());
  }
}

std::vector<Examples> read_examples(const Cells& paths, const std::vector<Port>& ports) {
  std::vector<Examples> all;
  for (const std::string& path : paths) {
    const Port& port = ports[all.size()];
    all.push_back(blaming(path, [&] { return read_npy(InputFile(path).read_all(), port); }));
    for (const Examples& earlier : all) {
      const bool steps_differ =
          port.per_step && earlier.steps > 0 && earlier.steps != all.back().steps;
      if (earlier.rows != all.back().rows || steps_differ) {
        throw Error(path + ": its rows or steps are not as many as in the files before it");
      }
    }
  }
  return all;
}

void run_tensors(Network& network, const Request& request) {
  const std::vector<Port>& ports = network.outputs();
  if (request.data.size() != network.inputs().size() || request.outs.size() != ports.size() ||
      !request.keep.empty()) {
    throw Error("give a .npy file for each input, an --out for each output, and no --keep:\n" +
                describe_ports("  input ", network.inputs()) + describe_ports("  output ", ports));
  }
  const std::vector<Examples> examples = read_examples(request.data, network.inputs());
  const int64_t rows = examples[0].rows;
  int64_t steps = 0;
  std::vector<const void*> inputs;
  for (const Examples& one : examples) {
    inputs.push_back(one.values.data());
    steps = std::max(steps, one.steps);
  }
  std::vector<std::vector<float>> outputs(ports.size());
  std::vector<float*> addresses(ports.size());
  for (size_t index = 0; index < ports.size(); ++index) {
    outputs[index].resize(checked_multiply(rows, ports[index].count(steps)));
    addresses[index] = outputs[index].data();
  }
  network.run(inputs, addresses, rows, steps);
  for (size_t index = 0; index < ports.size(); ++index) {
    Dims shape = ports[index].per_step ? Dims{rows, steps} : Dims{rows};
    shape.insert(shape.end(), ports[index].shape.begin(), ports[index].shape.end());
    OutputFile file(request.outs[index]);
    write_npy(outputs[index], shape, [&](std::string_view bytes) { file.write(bytes); });
    file.commit();
  }
}

void run(const Request& request) {
  if (request.wants_help) {
    show_help();
    return;
  }
  for (const std::string& out : request.outs) {
    if (std::ranges::any_of(request.data, [&](auto& path) { return is_same_file(path, out); })) {
      throw Error("--out would replace the input " + out);
    }
  }
  Model model(request.model, request.threads);
  if (model.table().columns.empty() || lower_case(request.data[0]).ends_with(".npy")) {
    run_tensors(model.network(), request);
  } else {
    run_csv(model, request);
  }
}

}  // namespace
}  // namespace lathe::runner

int main(int count, char** words) {
  try {
    lathe::runner::run(lathe::runner::parse_request({words + 1, words + count}));
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return lathe::runner::kUserFault;
  }
}
