#include "addon/update_functions.h"

#include "addon/arguments.h"
#include "algorithms/update_coding.h"

namespace lathe::addon {
namespace {

template <typename Item>
std::span<Item> read_items(const Napi::Value& value, napi_typedarray_type type) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
    refuse("a typed array of the declared kind", "another value");
  }
  auto array = value.As<Napi::TypedArrayOf<Item>>();
  return {array.Data(), array.ElementLength()};
}

std::span<float> read_floats(const Napi::Value& value) {
  return read_items<float>(value, napi_float32_array);
}

std::vector<Segment> read_segments(const Napi::Value& value) {
  const std::span<int32_t> pairs = read_items<int32_t>(value, napi_int32_array);
  std::vector<Segment> segments(pairs.size() / 2);
  for (size_t index = 0; index < segments.size(); ++index) {
    segments[index] = {pairs[2 * index], pairs[2 * index + 1]};
  }
  return segments;
}

Encoding read_encoding(const Napi::Value& value) {
  const int64_t code = read_integer(value);
  if (code < 0 || code > static_cast<int64_t>(Encoding::kTopK)) {
    refuse("the number of an encoding", std::to_string(code));
  }
  return static_cast<Encoding>(code);
}

Napi::Value encode(const Napi::CallbackInfo& info) {
  const Napi::Object encoder = read_object(info[0]);
  const EncoderSetup setup{
      .encoding = read_encoding(encoder.Get("encoding")),
      .density = encoder.Get("density").As<Napi::Number>().DoubleValue(),
      .residual_clip = encoder.Get("residualClip").As<Napi::Number>().FloatValue(),
  };
  const std::vector<Segment> segments = read_segments(encoder.Get("segments"));
  const Napi::Value residual = encoder.Get("residual");
  const Napi::Value thresholds = encoder.Get("thresholds");
  const std::vector<uint8_t> bytes =
      encode_update(setup, segments, read_floats(info[1]), info[2].As<Napi::Number>().FloatValue(),
                    read_integer(info[3]), {read_floats(residual), read_floats(thresholds)});
  return Napi::Buffer<uint8_t>::Copy(info.Env(), bytes.data(), bytes.size());
}

void add(const Napi::CallbackInfo& info) {
  add_update(read_items<uint8_t>(info[0], napi_uint8_array), read_segments(info[1]),
             info[2].As<Napi::Number>().FloatValue(), read_floats(info[3]));
}

}  // namespace

void export_update_functions(Napi::Env env, Napi::Object exports) {
  exports.Set("encodeUpdate", Napi::Function::New(env, encode));
  exports.Set("addUpdate", Napi::Function::New(env, add));
}

}  // namespace lathe::addon
