#pragma once

#include <chrono>
#include <string>
#include <thread>

namespace knudsen {

/// Bench time in seconds. It runs `rate` times as fast as the wall, which only a simulated rig can follow.
/// Reply timeouts and durability deadlines are wall time and do not use it.
class Clock {
 public:
  explicit Clock(double rate = 1) : rate_(rate) {}

  [[nodiscard]] double rate() const { return rate_; }
  [[nodiscard]] double now() const {
    return rate_ * std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  void sleep_until(double time) const {
    std::this_thread::sleep_for(std::chrono::duration<double>((time - now()) / rate_));
  }

 private:
  double rate_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// "2026-03-01T18:30:00Z"
std::string utc_now();

}  // namespace knudsen
