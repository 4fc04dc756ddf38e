#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace knudsen {

/// Calls `work` on a thread of its own, every `period` of wall time and once more when it goes.
/// Declare it after all that `work` uses.
class Ticker {
 public:
  Ticker(std::chrono::milliseconds period, std::function<void()> work)
      : thread_([period, work = std::move(work)](const std::stop_token& stop) {
          std::mutex mutex;
          std::condition_variable_any wake;
          std::unique_lock lock(mutex);
          while (!stop.stop_requested()) {
            const auto next = std::chrono::steady_clock::now() + period;
            work();
            wake.wait_until(lock, stop, next, [] { return false; });
          }
          work();
        }) {}

 private:
  std::jthread thread_;
};

}  // namespace knudsen
