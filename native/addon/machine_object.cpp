#include "addon/classes.h"
#include "runtime/cpu.h"

namespace lathe::addon {
namespace {

std::shared_ptr<BoundMachine> bind_machine(const std::shared_ptr<SharedPool>& pool,
                                           const Napi::Value& entries, const Napi::Value& arrays) {
  auto bound = std::make_shared<BoundMachine>();
  bound->pool = pool;
  auto buffers =
      read_list(arrays, [&](const Napi::Value& array) { return bound->memory.hold(array); });
  bound->machine = std::make_unique<Machine>(read_program(entries), std::move(buffers),
                                             pool->routines, pool->tasks);
  return bound;
}

}  // namespace

Napi::Error to_javascript(Napi::Env env, const std::string& message, bool is_data_error) {
  Napi::Error error = Napi::Error::New(env, message);
  error.Set("code", is_data_error ? "engine-data" : "engine");
  return error;
}

Napi::Function PoolObject::define(Napi::Env env) {
  return DefineClass(env, kName, {InstanceMethod<&PoolObject::execute>("execute")});
}

PoolObject::PoolObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {
  const int threads = info[0].As<Napi::Number>().Int32Value();
  pool_ = std::make_shared<SharedPool>(threads, routines_named(info[1].As<Napi::String>()));
  info.This().As<Napi::Object>().TypeTag(&kTag);
}

// Runs once and lets go of the memory at once, where a Machine would hold it until collected.
void PoolObject::execute(const Napi::CallbackInfo& info) {
  pool_->expect_idle();
  const auto bound = bind_machine(pool_, info[0], info[1]);
  reporting_data_errors(info.Env(), [&] { bound->machine->run(0, {}); });
}

Napi::Function MachineObject::define(Napi::Env env) {
  return DefineClass(
      env, kName,
      {InstanceMethod<&MachineObject::run>("run"), InstanceMethod<&MachineObject::time>("time"),
       InstanceMethod<&MachineObject::count_tasks>("countTasks")});
}

MachineObject::MachineObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {
  bound_ = bind_machine(unwrap<PoolObject>(info[0]).pool(), info[1], info[2]);
  info.This().As<Napi::Object>().TypeTag(&kTag);
}

std::shared_ptr<BoundMachine> MachineObject::ready() const {
  bound_->pool->expect_idle();
  bound_->memory.check_unmoved();
  return bound_;
}

void MachineObject::run(const Napi::CallbackInfo& info) {
  const int64_t entry = read_integer(info[0]);
  const Dims sizes = read_dims(info[1]);
  reporting_data_errors(info.Env(), [&] { ready()->machine->run(entry, sizes); });
}

Napi::Value MachineObject::time(const Napi::CallbackInfo& info) {
  const int64_t entry = read_integer(info[0]);
  const Dims sizes = read_dims(info[1]);
  std::vector<double> seconds;
  reporting_data_errors(info.Env(), [&] { seconds = ready()->machine->time(entry, sizes); });
  Napi::Float64Array result = Napi::Float64Array::New(info.Env(), seconds.size());
  std::copy(seconds.begin(), seconds.end(), result.Data());
  return result;
}

Napi::Value MachineObject::count_tasks(const Napi::CallbackInfo& info) {
  const int64_t entry = read_integer(info[0]);
  const Dims sizes = read_dims(info[1]);
  const int threads = info[2].As<Napi::Number>().Int32Value();
  std::vector<std::vector<int64_t>> counts;
  reporting_data_errors(info.Env(),
                        [&] { counts = ready()->machine->count_tasks(entry, sizes, threads); });
  Napi::Array result = Napi::Array::New(info.Env());
  for (const std::vector<int64_t>& own : counts) {
    Napi::Float64Array numbers = Napi::Float64Array::New(info.Env(), own.size());
    std::copy(own.begin(), own.end(), numbers.Data());
    result.Set(result.Length(), numbers);
  }
  return result;
}

}  // namespace lathe::addon
