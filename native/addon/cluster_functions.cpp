#include "addon/cluster_functions.h"

#include <algorithm>
#include <cstring>

#include "addon/classes.h"
#include "algorithms/k_means.h"
#include "algorithms/tsne.h"

namespace lathe::addon {
namespace {

// A copy, so that JavaScript cannot change what has been checked. Undefined gives none.
template <typename Item>
std::vector<Item> copy_items(const Napi::Value& value) {
  if (value.IsUndefined()) {
    return {};
  }
  constexpr auto kType = std::is_same_v<Item, float> ? napi_float32_array : napi_int32_array;
  if (!value.IsTypedArray() || value.As<Napi::TypedArray>().TypedArrayType() != kType) {
    refuse(kType == napi_float32_array ? "a Float32Array" : "an Int32Array", "another value");
  }
  const auto array = value.As<Napi::TypedArrayOf<Item>>();
  return {array.Data(), array.Data() + array.ElementLength()};
}

template <typename Item>
Napi::Value to_array(Napi::Env env, const std::vector<Item>& items) {
  auto array = Napi::TypedArrayOf<Item>::New(env, items.size());
  std::ranges::copy(items, array.Data());
  return array;
}

Napi::Value to_value(Napi::Env env, double number) {
  return Napi::Number::New(env, number);
}

Napi::Value to_value(Napi::Env env, const std::vector<Position>& positions) {
  auto array = Napi::Float32Array::New(env, 2 * positions.size());
  std::memcpy(array.Data(), positions.data(), array.ByteLength());
  return array;
}

Napi::Value to_value(Napi::Env env, const Clustering& clustering) {
  Napi::Object result = Napi::Object::New(env);
  result.Set("labels", to_array(env, clustering.labels));
  result.Set("squaredDistances", to_array(env, clustering.squared_distances));
  result.Set("inertia", clustering.inertia);
  return result;
}

Points read_points(const Napi::Value& value) {
  const Napi::Object given = read_object(value);
  return {read_integer(given.Get("rows")), read_integer(given.Get("width")),
          copy_items<float>(given.Get("values")), copy_items<int32_t>(given.Get("offsets")),
          copy_items<int32_t>(given.Get("columns"))};
}

// Runs `work(points, workers)` off JavaScript's thread, and has the pool to itself meanwhile.
template <typename Work>
class PointsJob final : public Napi::AsyncWorker {
 public:
  PointsJob(Napi::Env env, std::shared_ptr<SharedPool> pool, Points points, Work work)
      : AsyncWorker(env),
        pool_(std::move(pool)),
        points_(std::move(points)),
        work_(std::move(work)),
        deferred_(env) {}

  Napi::Value start() {
    Napi::Object job = Napi::Object::New(Env());
    job.Set("result", deferred_.Promise());
    job.Set("stop", Napi::Function::New(
                        Env(), [stop = stop_](const Napi::CallbackInfo&) { *stop = true; }));
    pool_->is_busy = true;
    Queue();
    return job;
  }

 private:
  void Execute() override {
    result_ = work_(points_, Workers{pool_->tasks, pool_->routines, *stop_});
  }

  void OnOK() override {
    pool_->is_busy = false;
    deferred_.Resolve(to_value(Env(), result_));
  }

  void OnError(const Napi::Error& error) override {
    pool_->is_busy = false;
    deferred_.Reject(error.Value());
  }

  std::shared_ptr<SharedPool> pool_;
  Points points_;
  Work work_;
  Napi::Promise::Deferred deferred_;
  std::shared_ptr<std::atomic<bool>> stop_ = std::make_shared<std::atomic<bool>>(false);
  std::invoke_result_t<Work, const Points&, const Workers&> result_{};
};

// The first two arguments are a pool and the points.
template <typename Work>
Napi::Value start_job(const Napi::CallbackInfo& info, Work work) {
  const std::shared_ptr<SharedPool> pool = unwrap<PoolObject>(info[0]).pool();
  pool->expect_idle();
  Napi::Value job;
  reporting_data_errors(info.Env(), [&] {
    // The worker deletes itself when it is done.
    job = (new PointsJob<Work>(info.Env(), pool, read_points(info[1]), std::move(work)))->start();
  });
  return job;
}

Napi::Value start_k_means(const Napi::CallbackInfo& info) {
  const Napi::Object given = read_object(info[2]);
  const KMeansOptions options{
      read_integer(given.Get("clusters")), read_integer(given.Get("restarts")),
      static_cast<uint64_t>(read_integer(given.Get("seed"))), given.Get("spherical").ToBoolean()};
  return start_job(info, [options](const Points& points, const Workers& workers) {
    return k_means(points, options, workers);
  });
}

Napi::Value start_silhouette(const Napi::CallbackInfo& info) {
  const bool squared = info[3].ToBoolean();
  return start_job(info, [labels = copy_items<int32_t>(info[2]), squared](const Points& points,
                                                                          const Workers& workers) {
    return mean_silhouette(points, labels, squared, workers);
  });
}

Napi::Value start_tsne(const Napi::CallbackInfo& info) {
  const Napi::Object given = read_object(info[2]);
  const TsneOptions options{given.Get("perplexity").As<Napi::Number>().DoubleValue(),
                            read_integer(given.Get("iterations")),
                            static_cast<uint64_t>(read_integer(given.Get("seed")))};
  return start_job(info, [options](const Points& points, const Workers& workers) {
    return tsne(points, options, workers);
  });
}

}  // namespace

void export_cluster_functions(Napi::Env env, Napi::Object exports) {
  exports.Set("kMeans", Napi::Function::New(env, start_k_means));
  exports.Set("silhouette", Napi::Function::New(env, start_silhouette));
  exports.Set("tsne", Napi::Function::New(env, start_tsne));
}

}  // namespace lathe::addon
