#include <limits>

#include "addon/classes.h"
#include "addon/cluster_functions.h"
#include "addon/embedding_object.h"
#include "addon/table_functions.h"
#include "addon/update_functions.h"
#include "runtime/cpu.h"
#include "runtime/mapped_file.h"
#include "runtime/random_key.h"

namespace lathe::addon {
namespace {

#if defined(__clang__)
constexpr const char* kCompiler = "Clang " __clang_version__;
#else
constexpr const char* kCompiler = "GCC " __VERSION__;
#endif

Napi::Value describe_machine(const Napi::CallbackInfo& info) {
  Napi::Array names = Napi::Array::New(info.Env());
  for (const Routines* routines : available_routines()) {
    names.Set(names.Length(), routines->name);
  }
  Napi::Object result = Napi::Object::New(info.Env());
  result.Set("availableIsas", names);
  result.Set("defaultThreads", usable_processors());
  result.Set("compiler", kCompiler);
  return result;
}

Napi::Value bytes_to_alignment(const Napi::CallbackInfo& info) {
  const auto address = reinterpret_cast<uintptr_t>(HeldMemory().hold(info[0]).data);
  return Napi::Number::New(info.Env(), static_cast<double>((0 - address) % kCacheLine));
}

Napi::Value permutation(const Napi::CallbackInfo& info) {
  const int64_t count = read_integer(info[0]);
  if (count < 0 || count > std::numeric_limits<int32_t>::max()) {
    refuse("a count from 0 to 2^31 - 1", std::to_string(count));
  }
  const RandomKey key =
      derive_key(read_integer(info[1]), read_integer(info[2]), read_integer(info[3]));
  Napi::Int32Array order = Napi::Int32Array::New(info.Env(), count);
  shuffle_indices(key, {order.Data(), static_cast<size_t>(count)});
  return order;
}

Napi::Value map_open_file(const Napi::CallbackInfo& info) {
  const Buffer mapping = map_file(info[0].As<Napi::Number>().Int32Value(), read_integer(info[1]));
  const auto release = [mapping](Napi::Env, void*) { unmap_file(mapping); };
  return Napi::ArrayBuffer::New(info.Env(), mapping.data, mapping.bytes, release);
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  exports.Set("describeMachine", Napi::Function::New(env, describe_machine));
  exports.Set("bytesToAlignment", Napi::Function::New(env, bytes_to_alignment));
  exports.Set("permutation", Napi::Function::New(env, permutation));
  exports.Set("mapFile", Napi::Function::New(env, map_open_file));
  export_cluster_functions(env, exports);
  exports.Set("Pool", PoolObject::define(env));
  exports.Set("Embedding", define_embedding(env));
  exports.Set("Machine", MachineObject::define(env));
  exports.Set("BatchLoop", BatchLoopObject::define(env));
  export_table_functions(env, exports);
  export_update_functions(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(lathe, initialise)

}  // namespace lathe::addon
