#include "addon/arguments.h"

#include <cmath>

namespace lathe::addon {
namespace {

Buffer memory_of(const Napi::Value& value) {
  if (!value.IsTypedArray()) {
    refuse("a typed array", "another value");
  }
  void* data = nullptr;
  napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr);
  const auto bytes = static_cast<int64_t>(value.As<Napi::TypedArray>().ByteLength());
  return {static_cast<std::byte*>(data), bytes};
}

double read_number(const Napi::Value& value) {
  return value.As<Napi::Number>().DoubleValue();
}

std::string read_string(const Napi::Value& value) {
  return value.As<Napi::String>().Utf8Value();
}

size_t read_index(const Napi::Value& value) {
  return static_cast<size_t>(read_integer(value));
}

Size read_size(const Napi::Value& value) {
  if (value.IsNumber()) {
    return {read_integer(value), {}};
  }
  const Napi::Object size = read_object(value);
  return {read_integer(size.Get("factor")), read_list(size.Get("symbols"), read_index)};
}

Operand read_operand(const Napi::Value& value) {
  const Napi::Object operand = read_object(value);
  return {
      read_index(operand.Get("buffer")),          parse_dtype(read_string(operand.Get("dtype"))),
      read_integer(operand.Get("base")),          read_size(operand.Get("offset")),
      read_list(operand.Get("shape"), read_size), read_list(operand.Get("strides"), read_size)};
}

Attributes read_attributes(const Napi::Value& value) {
  Attributes attributes;
  const Napi::Object object = read_object(value);
  for (const std::string& name : read_list(object.GetPropertyNames(), read_string)) {
    const Napi::Value entry = object.Get(name);
    if (entry.IsString()) {
      attributes.words[name] = {read_string(entry)};
    } else if (entry.IsNumber()) {
      attributes.numbers[name] = {read_number(entry)};
    } else if (read_object(entry).Get(0U).IsString()) {
      attributes.words[name] = read_list(entry, read_string);
    } else {
      attributes.numbers[name] = read_list(entry, read_number);
    }
  }
  return attributes;
}

Block read_block(const Napi::Value& block, int depth) {
  constexpr int kDeepestNesting = 64;
  if (depth > kDeepestNesting) {
    refuse("blocks nested at most " + std::to_string(kDeepestNesting) + " deep", "more");
  }
  return read_list(block, [depth](const Napi::Value& value) {
    const Napi::Object object = read_object(value);
    Instruction instruction{read_string(object.Get("kernel")),
                            read_string(object.Get("label")),
                            read_list(object.Get("inputs"), read_operand),
                            read_list(object.Get("outputs"), read_operand),
                            read_attributes(object.Get("attributes")),
                            {}};
    const Napi::Value blocks = object.Get("blocks");
    if (!blocks.IsUndefined()) {
      instruction.blocks = read_list(
          blocks, [depth](const Napi::Value& inner) { return read_block(inner, depth + 1); });
    }
    return instruction;
  });
}

}  // namespace

int64_t read_integer(const Napi::Value& value) {
  const double number = read_number(value);
  if (!(std::fabs(number) <= 0x1p53) || number != std::floor(number)) {
    refuse("a whole number", std::to_string(number));
  }
  return static_cast<int64_t>(number);
}

Napi::Object read_object(const Napi::Value& value) {
  if (!value.IsObject()) {
    refuse("an object", "another value");
  }
  return value.As<Napi::Object>();
}

Dims read_dims(const Napi::Value& value) {
  return read_list(value, read_integer);
}

Program read_program(const Napi::Value& value) {
  return {read_list(value, [](const Napi::Value& entry) { return read_block(entry, 0); })};
}

Buffer HeldMemory::hold(const Napi::Value& typed_array) {
  const Buffer buffer = memory_of(typed_array);
  held_.push_back({Napi::Persistent(typed_array.As<Napi::Object>()), buffer});
  return buffer;
}

std::vector<Feed> HeldMemory::hold_feeds(const Napi::Value& value) {
  return read_list(value, [this](const Napi::Value& item) {
    const Napi::Object feed = read_object(item);
    return Feed{hold(feed.Get("source")), hold(feed.Get("destination")),
                read_integer(feed.Get("rowBytes")), feed.Get("isMapped").ToBoolean()};
  });
}

void HeldMemory::check_unmoved() const {
  for (const Held& held : held_) {
    const Buffer now = memory_of(held.array.Value());
    if (now.bytes < held.buffer.bytes || (held.buffer.bytes > 0 && now.data != held.buffer.data)) {
      refuse("the memory that was bound", "memory that has been transferred or resized");
    }
  }
}

}  // namespace lathe::addon
