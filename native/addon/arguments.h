#pragma once

// Reads JavaScript values into the engine's types. The shapes are those of src/engine/.

#include <napi.h>

#include <vector>

#include "runtime/batch_loop.h"
#include "runtime/program.h"

namespace lathe::addon {

int64_t read_integer(const Napi::Value& value);
Napi::Object read_object(const Napi::Value& value);
Dims read_dims(const Napi::Value& value);
Program read_program(const Napi::Value& value);

template <typename Read>
auto read_list(const Napi::Value& value, const Read& read) {
  if (!value.IsArray()) {
    refuse("an array", "another value");
  }
  const auto array = value.As<Napi::Array>();
  std::vector<decltype(read(value))> items;
  const uint32_t length = array.Length();
  items.reserve(length);
  for (uint32_t index = 0; index < length; ++index) {
    items.push_back(read(array.Get(index)));
  }
  return items;
}

// Keeps alive the typed arrays whose memory the engine points to.
class HeldMemory {
 public:
  Buffer hold(const Napi::Value& typed_array);
  std::vector<Feed> hold_feeds(const Napi::Value& value);

  // Throws if JavaScript has since transferred or shrunk any of the memory.
  void check_unmoved() const;

 private:
  struct Held {
    Napi::ObjectReference array;
    Buffer buffer;
  };

  std::vector<Held> held_;
};

}  // namespace lathe::addon
