#include "algorithms/background_job.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace lathe {
namespace {

class JobQueue {
 public:
  JobQueue() {
    const unsigned cores = std::clamp(std::thread::hardware_concurrency(), 1U, kMostCores);
    try {
      while (threads_.size() + 1 < cores) {
        threads_.emplace_back([this] { serve(); });
      }
    } catch (const std::system_error&) {
      return;  // The owners do the work.
    }
  }

  JobQueue(const JobQueue&) = delete;
  JobQueue& operator=(const JobQueue&) = delete;

  ~JobQueue() {
    {
      const std::scoped_lock lock(mutex_);
      is_closing_ = true;
    }
    changed_.notify_all();
    for (std::thread& thread : threads_) {
      thread.join();
    }
  }

  void push(std::packaged_task<void()> job) {
    {
      const std::scoped_lock lock(mutex_);
      jobs_.push_back(std::move(job));
    }
    changed_.notify_one();
  }

  // False if no job is queued.
  bool run_next() {
    std::unique_lock lock(mutex_);
    if (jobs_.empty()) {
      return false;
    }
    std::packaged_task<void()> job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    job();
    return true;
  }

 private:
  static constexpr unsigned kMostCores = 4;

  void serve() {
    while (await_job()) {
      run_next();
    }
  }

  bool await_job() {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return is_closing_ || !jobs_.empty(); });
    return !is_closing_;
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::packaged_task<void()>> jobs_;
  bool is_closing_ = false;
  std::vector<std::thread> threads_;
};

JobQueue& shared_queue() {
  static JobQueue queue;
  return queue;
}

void help_until_ready(const std::future<void>& done) {
  while (done.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
    if (!shared_queue().run_next()) {
      done.wait();
    }
  }
}

}  // namespace

BackgroundJob::~BackgroundJob() {
  if (done_.valid()) {
    help_until_ready(done_);
  }
}

void BackgroundJob::start(std::function<void()> work) {
  wait();
  std::packaged_task<void()> job(std::move(work));
  done_ = job.get_future();
  shared_queue().push(std::move(job));
}

void BackgroundJob::wait() {
  if (done_.valid()) {
    help_until_ready(done_);
    done_.get();
  }
}

}  // namespace lathe
