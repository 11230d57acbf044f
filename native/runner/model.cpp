#include "runner/model.h"

#include "runner/embedded.h"
#include "runner/text.h"

namespace lathe::runner {
namespace {

const std::byte* image_of(std::string_view name) {
  std::string names;
  for (const EmbeddedModel& model : embedded_models()) {
    if (name == model.name || (name.empty() && embedded_models().size() == 1)) {
      return model.image;
    }
    names += (names.empty() ? "" : ", ") + quoted(model.name);
  }
  refuse("the name of a model (" + names + ")", name.empty() ? "none" : quoted(name));
}

int checked_threads(int threads) {
  if (threads < 0 || threads > TaskPool::kMostThreads) {
    refuse("0 to " + std::to_string(TaskPool::kMostThreads) + " threads", std::to_string(threads));
  }
  return threads;
}

Feature read_feature(Image& image) {
  return {image.index(), image.index(), image.number(), Scaling::read(image)};
}

Table read_table(Image& image) {
  if (!image.flag()) {
    return {};
  }
  return {Spellings::read(image),
          image.list(Column::read),
          image.list(Operation::read),
          image.list([](Image& input) { return input.list(read_feature); }),
          image.list(Head::read),
          image.texts()};
}

}  // namespace

Model::Model(std::string_view name, int threads)
    : image_(image_of(name)),
      network_(image_, checked_threads(threads)),
      table_(read_table(image_)) {}

}  // namespace lathe::runner
