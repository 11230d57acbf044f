#pragma once

#include <functional>
#include <future>

namespace lathe {

// Work that runs on a few shared threads while its owner goes on. An owner that waits takes up
// queued jobs itself, so they get done even if no thread can be started.
class BackgroundJob {
 public:
  BackgroundJob() = default;
  BackgroundJob(const BackgroundJob&) = delete;
  BackgroundJob& operator=(const BackgroundJob&) = delete;
  ~BackgroundJob();

  // Waits for the earlier work first.
  void start(std::function<void()> work);

  // Throws what the work threw.
  void wait();

 private:
  std::future<void> done_;
};

}  // namespace lathe
