#include "addon/embedding_object.h"

#include "addon/classes.h"
#include "algorithms/embedding_training.h"

namespace lathe::addon {
namespace {

template <typename T>
std::span<T> hold_array(HeldMemory& memory, const Napi::Value& value, napi_typedarray_type type) {
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != type) {
    refuse("a typed array of the declared type", "another value");
  }
  const Buffer buffer = memory.hold(value);
  return {reinterpret_cast<T*>(buffer.data), static_cast<size_t>(buffer.bytes) / sizeof(T)};
}

TokenTexts hold_texts(HeldMemory& memory, const Napi::Value& value) {
  const Napi::Object given = read_object(value);
  const auto integers = [&](const char* name) {
    return hold_array<const int32_t>(memory, given.Get(name), napi_int32_array);
  };
  return {integers("tokens"), integers("offsets"), integers("wordOf")};
}

EmbeddingSchedule read_schedule(const Napi::Value& value) {
  const Napi::Object given = read_object(value);
  return {static_cast<uint64_t>(read_integer(given.Get("seed"))), read_integer(given.Get("epochs")),
          given.Get("learningRate").As<Napi::Number>().DoubleValue()};
}

class EmbeddingObject : public Napi::ObjectWrap<EmbeddingObject> {
 public:
  static Napi::Function define(Napi::Env env) {
    return DefineClass(env, "Embedding",
                       {InstanceMethod<&EmbeddingObject::prepare>("prepare"),
                        InstanceMethod<&EmbeddingObject::train>("train"),
                        InstanceMethod<&EmbeddingObject::infer>("infer")});
  }

  explicit EmbeddingObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info), pool_(unwrap<PoolObject>(info[0]).pool()) {
    const Napi::Object given = read_object(info[1]);
    const EmbeddingSettings settings = {
        .width = read_integer(given.Get("width")),
        .window = read_integer(given.Get("window")),
        .negative = read_integer(given.Get("negative")),
        .sample = given.Get("sample").As<Napi::Number>().DoubleValue(),
        .averages = given.Get("averages").As<Napi::Boolean>().Value(),
        .has_documents = given.Get("hasDocuments").As<Napi::Boolean>().Value()};
    model_ = std::make_unique<EmbeddingModel>(
        settings, hold_array<const double>(memory_, given.Get("counts"), napi_float64_array),
        hold_array<float>(memory_, given.Get("table"), napi_float32_array),
        *pool_->routines.embedding);
  }

 private:
  // Runs rounds off JavaScript's thread.
  class Worker final : public Napi::AsyncWorker {
   public:
    Worker(EmbeddingObject& owner, int64_t first_round, const Napi::Value& losses)
        : AsyncWorker(owner.Env()),
          owner_(owner),
          owner_reference_(Napi::Persistent(owner.Value())),
          first_round_(first_round),
          losses_(hold_array<float>(memory_, losses, napi_float32_array)),
          deferred_(owner.Env()) {}

    [[nodiscard]] Napi::Promise promise() const { return deferred_.Promise(); }

   private:
    void Execute() override { owner_.training_->run(first_round_, losses_, owner_.pool_->tasks); }

    void OnOK() override {
      owner_.pool_->is_busy = false;
      deferred_.Resolve(Env().Undefined());
    }

    void OnError(const Napi::Error& error) override {
      owner_.pool_->is_busy = false;
      deferred_.Reject(error.Value());
    }

    EmbeddingObject& owner_;
    Napi::ObjectReference owner_reference_;
    HeldMemory memory_;
    int64_t first_round_;
    std::span<float> losses_;
    Napi::Promise::Deferred deferred_;
  };

  void expect_ready() const {
    pool_->expect_idle();
    memory_.check_unmoved();
  }

  Napi::Value prepare(const Napi::CallbackInfo& info) {
    expect_ready();
    training_ = std::make_unique<EmbeddingTraining>(*model_, hold_texts(memory_, info[0]),
                                                    read_schedule(info[1]));
    return Napi::Number::New(info.Env(), static_cast<double>(training_->rounds_per_epoch()));
  }

  Napi::Value train(const Napi::CallbackInfo& info) {
    expect_ready();
    if (training_ == nullptr) {
      refuse("prepared training", "none");
    }
    // The worker deletes itself when it is done.
    auto* worker = new Worker(*this, read_integer(info[0]), info[1]);
    worker->Queue();
    pool_->is_busy = true;
    return worker->promise();
  }

  void infer(const Napi::CallbackInfo& info) {
    expect_ready();
    HeldMemory memory;
    infer_documents(*model_, hold_texts(memory, info[0]), read_schedule(info[1]),
                    hold_array<float>(memory, info[2], napi_float32_array), pool_->tasks);
  }

  std::shared_ptr<SharedPool> pool_;
  HeldMemory memory_;
  std::unique_ptr<EmbeddingModel> model_;
  std::unique_ptr<EmbeddingTraining> training_;
};

}  // namespace

Napi::Function define_embedding(Napi::Env env) {
  return EmbeddingObject::define(env);
}

}  // namespace lathe::addon
