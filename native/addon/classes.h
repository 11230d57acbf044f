#pragma once

// The objects that JavaScript sees. src/engine/native-types.ts declares them.

#include <napi.h>

#include <atomic>
#include <memory>

#include "addon/arguments.h"
#include "runtime/batch_loop.h"
#include "runtime/machine.h"

namespace lathe::addon {

struct SharedPool {
  SharedPool(int threads, const Routines& chosen) : tasks(threads), routines(chosen) {}

  // A batch loop owns the pool while it runs on its own thread.
  void expect_idle() const {
    if (is_busy) {
      refuse("an idle engine", "one that is running a batch loop");
    }
  }

  TaskPool tasks;
  const Routines& routines;
  bool is_busy = false;
};

struct BoundMachine {
  std::shared_ptr<SharedPool> pool;
  HeldMemory memory;
  std::unique_ptr<Machine> machine;
};

// Tags prove an object's class before its pointer is trusted.
template <typename Class>
Class& unwrap(const Napi::Value& value) {
  const Napi::Object object = read_object(value);
  if (!object.CheckTypeTag(&Class::kTag)) {
    refuse(std::string("a ") + Class::kName, "another object");
  }
  return *Class::Unwrap(object);
}

class PoolObject : public Napi::ObjectWrap<PoolObject> {
 public:
  static constexpr const char* kName = "Pool";
  static constexpr napi_type_tag kTag = {0x6C61746865000000, 1};

  static Napi::Function define(Napi::Env env);
  explicit PoolObject(const Napi::CallbackInfo& info);

  [[nodiscard]] std::shared_ptr<SharedPool> pool() const { return pool_; }

 private:
  void execute(const Napi::CallbackInfo& info);

  std::shared_ptr<SharedPool> pool_;
};

class MachineObject : public Napi::ObjectWrap<MachineObject> {
 public:
  static constexpr const char* kName = "Machine";
  static constexpr napi_type_tag kTag = {0x6C61746865000000, 2};

  static Napi::Function define(Napi::Env env);
  explicit MachineObject(const Napi::CallbackInfo& info);

  // Throws unless the machine can run now.
  [[nodiscard]] std::shared_ptr<BoundMachine> ready() const;

 private:
  void run(const Napi::CallbackInfo& info);
  Napi::Value time(const Napi::CallbackInfo& info);
  Napi::Value count_tasks(const Napi::CallbackInfo& info);

  std::shared_ptr<BoundMachine> bound_;
};

class BatchLoopObject : public Napi::ObjectWrap<BatchLoopObject> {
 public:
  static Napi::Function define(Napi::Env env);
  explicit BatchLoopObject(const Napi::CallbackInfo& info);

 private:
  class Worker;

  Napi::Value run(const Napi::CallbackInfo& info);
  Napi::Value steps_per_epoch(const Napi::CallbackInfo& info);
  Napi::Value batch_at(const Napi::CallbackInfo& info);
  void stop(const Napi::CallbackInfo& info);

  std::shared_ptr<BoundMachine> bound_;
  HeldMemory memory_;
  std::unique_ptr<BatchLoop> loop_;
  std::atomic<bool> stop_ = false;
};

// A JavaScript error whose `code` tells bad data from a bad Program.
Napi::Error to_javascript(Napi::Env env, const std::string& message, bool is_data_error);

template <typename Work>
void reporting_data_errors(Napi::Env env, const Work& work) {
  try {
    work();
  } catch (const DataError& error) {
    throw to_javascript(env, error.what(), true);
  }
}

}  // namespace lathe::addon
