// The C interface of an exported library. No exception leaves it.

#include <utility>

#include "runner/embedded.h"
#include "runner/lathe.h"
#include "runner/predict_csv.h"

struct lathe_model {  // NOLINT(readability-identifier-naming)
  lathe::runner::Model model;
  std::string predictions;
  std::string warnings;
};

namespace {

std::string& last_error() {
  thread_local std::string message;
  return message;
}

template <typename Work>
int status_of(bool has_arguments, const Work& work) {
  try {
    if (!has_arguments) {
      throw lathe::Error("an argument is NULL");
    }
    work();
    return 0;
  } catch (const std::exception& error) {
    last_error() = error.what();
    return 1;
  }
}

lathe_port port_at(const std::vector<lathe::runner::Port>& ports, size_t index) {
  if (index >= ports.size()) {
    lathe::refuse("an index below " + std::to_string(ports.size()), std::to_string(index));
  }
  const lathe::runner::Port& port = ports[index];
  return {port.name.c_str(), port.dtype.c_str(), port.shape.data(), port.shape.size(),
          port.per_step ? 1 : 0};
}

}  // namespace

const char* lathe_error() {
  return last_error().c_str();
}

const char* lathe_model_name(size_t index) {
  const auto models = lathe::runner::embedded_models();
  return index < models.size() ? models[index].name : nullptr;
}

lathe_model* lathe_open(const char* name, int threads) {
  lathe_model* model = nullptr;
  status_of(true, [&] { model = new lathe_model{{name == nullptr ? "" : name, threads}, "", ""}; });
  return model;
}

void lathe_close(lathe_model* model) {
  delete model;
}

int lathe_input(const lathe_model* model, size_t index, lathe_port* port) {
  return status_of(model != nullptr && port != nullptr,
                   [&] { *port = port_at(model->model.network().inputs(), index); });
}

int lathe_output(const lathe_model* model, size_t index, lathe_port* port) {
  return status_of(model != nullptr && port != nullptr,
                   [&] { *port = port_at(model->model.network().outputs(), index); });
}

int lathe_run(lathe_model* model, const void* const* inputs, float* const* outputs, size_t rows,
              size_t steps) {
  return status_of(model != nullptr && inputs != nullptr && outputs != nullptr, [&] {
    lathe::runner::Network& network = model->model.network();
    network.run({inputs, network.inputs().size()}, {outputs, network.outputs().size()},
                static_cast<int64_t>(rows), static_cast<int64_t>(steps));
  });
}

const char* lathe_predict_csv(lathe_model* model, const char* csv, size_t bytes) {
  const int status = status_of(model != nullptr && csv != nullptr, [&] {
    std::string_view unread(csv, bytes);
    std::string predictions;
    model->warnings.clear();
    const auto warnings = lathe::runner::predict_csv(
        model->model, {}, [&] { return std::exchange(unread, {}); },
        [&](std::string_view text) { predictions += text; });
    model->predictions = std::move(predictions);
    for (const std::string& warning : warnings) {
      model->warnings += warning + '\n';
    }
  });
  return status == 0 ? model->predictions.c_str() : nullptr;
}

const char* lathe_warnings(const lathe_model* model) {
  return model == nullptr ? "" : model->warnings.c_str();
}
