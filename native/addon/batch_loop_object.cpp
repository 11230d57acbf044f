#include <algorithm>

#include "addon/classes.h"

namespace lathe::addon {
namespace {

SeriesSetup read_series(const Napi::Object& given, HeldMemory& memory) {
  SeriesSetup series;
  series.offsets = memory.hold(given.Get("offsets"));
  series.steps = memory.hold_feeds(given.Get("steps"));
  series.piece = read_integer(given.Get("piece"));
  series.carries = memory.hold_feeds(given.Get("carries"));
  if (!given.Get("lengths").IsUndefined()) {
    series.lengths = memory.hold(given.Get("lengths"));
  }
  return series;
}

}  // namespace

// Runs a range of steps off JavaScript's thread.
class BatchLoopObject::Worker final : public Napi::AsyncWorker {
 public:
  Worker(BatchLoopObject& owner, HeldMemory memory, StepRange range)
      : AsyncWorker(owner.Env()),
        owner_(owner),
        owner_reference_(Napi::Persistent(owner.Value())),
        memory_(std::move(memory)),
        range_(std::move(range)),
        deferred_(owner.Env()) {}

  [[nodiscard]] Napi::Promise promise() const { return deferred_.Promise(); }

 private:
  void Execute() override {
    try {
      outcome_ = owner_.loop_->run(range_, owner_.stop_);
    } catch (const DataError& error) {
      is_data_error_ = true;
      SetError(error.what());
    }
  }

  void OnOK() override {
    owner_.bound_->pool->is_busy = false;
    Napi::Object result = Napi::Object::New(Env());
    result.Set("completed", static_cast<double>(outcome_.completed));
    result.Set("diverged", outcome_.diverged);
    deferred_.Resolve(result);
  }

  void OnError(const Napi::Error& error) override {
    owner_.bound_->pool->is_busy = false;
    deferred_.Reject(to_javascript(Env(), error.Message(), is_data_error_).Value());
  }

  BatchLoopObject& owner_;
  Napi::ObjectReference owner_reference_;
  HeldMemory memory_;
  StepRange range_;
  Napi::Promise::Deferred deferred_;
  RangeOutcome outcome_;
  bool is_data_error_ = false;
};

Napi::Function BatchLoopObject::define(Napi::Env env) {
  return DefineClass(env, "BatchLoop",
                     {InstanceMethod<&BatchLoopObject::run>("run"),
                      InstanceMethod<&BatchLoopObject::steps_per_epoch>("stepsPerEpoch"),
                      InstanceMethod<&BatchLoopObject::batch_at>("batchAt"),
                      InstanceMethod<&BatchLoopObject::stop>("stop")});
}

BatchLoopObject::BatchLoopObject(const Napi::CallbackInfo& info) : ObjectWrap(info) {
  bound_ = unwrap<MachineObject>(info[0]).ready();
  const Napi::Object given = read_object(info[1]);
  BatchLoopSetup setup;
  setup.rows = read_integer(given.Get("rows"));
  setup.batch_size = read_integer(given.Get("batchSize"));
  setup.examples = memory_.hold_feeds(given.Get("examples"));
  setup.loss_entry = read_integer(given.Get("lossEntry"));
  setup.figures = memory_.hold(given.Get("figures"));
  if (!given.Get("updateEntry").IsUndefined()) {
    setup.update_entry = read_integer(given.Get("updateEntry"));
  }
  if (!given.Get("shuffle").IsUndefined()) {
    const Napi::Object shuffle = read_object(given.Get("shuffle"));
    setup.shuffle = Shuffle{static_cast<uint64_t>(read_integer(shuffle.Get("seed"))),
                            static_cast<uint32_t>(read_integer(shuffle.Get("purpose")))};
  }
  if (!given.Get("series").IsUndefined()) {
    setup.series = read_series(read_object(given.Get("series")), memory_);
  }
  loop_ = std::make_unique<BatchLoop>(*bound_->machine, std::move(setup));
}

Napi::Value BatchLoopObject::run(const Napi::CallbackInfo& info) {
  bound_->pool->expect_idle();
  bound_->memory.check_unmoved();
  memory_.check_unmoved();
  const Napi::Object given = read_object(info[0]);
  HeldMemory memory;
  StepRange range{read_integer(given.Get("first")), read_integer(given.Get("count")),
                  memory.hold_feeds(given.Get("schedule")), memory.hold(given.Get("record"))};
  stop_ = false;
  // The worker deletes itself when it is done.
  auto* worker = new Worker(*this, std::move(memory), std::move(range));
  worker->Queue();
  bound_->pool->is_busy = true;
  return worker->promise();
}

Napi::Value BatchLoopObject::steps_per_epoch(const Napi::CallbackInfo& info) {
  bound_->pool->expect_idle();
  return Napi::Number::New(info.Env(), static_cast<double>(loop_->order().steps_per_epoch()));
}

Napi::Value BatchLoopObject::batch_at(const Napi::CallbackInfo& info) {
  bound_->pool->expect_idle();
  const int64_t step = read_integer(info[0]);
  if (step < 0) {
    refuse("a step from 0 on", std::to_string(step));
  }
  const Batch batch = loop_->order().at(step);
  auto rows = Napi::Int32Array::New(info.Env(), batch.rows.size());
  std::ranges::copy(batch.rows, rows.Data());
  Napi::Object result = Napi::Object::New(info.Env());
  result.Set("rows", rows);
  result.Set("time", static_cast<double>(loop_->time_of(batch)));
  result.Set("rowsThrough", loop_->order().rows_through(batch));
  return result;
}

void BatchLoopObject::stop(const Napi::CallbackInfo& /*info*/) {
  stop_ = true;
}

}  // namespace lathe::addon
