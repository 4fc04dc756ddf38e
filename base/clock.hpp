#pragma once

#include <chrono>
#include <string>
#include <thread>

namespace knudsen {

/// Bench time in seconds. It runs `rate` times as fast as the wall, which only a simulated rig can follow,
/// and goes on while the machine is suspended. Reply timeouts and durability deadlines are wall time.
class Clock {
 public:
  explicit Clock(double rate = 1);

  [[nodiscard]] double rate() const { return rate_; }
  [[nodiscard]] double now() const;
  /// Beats meanwhile (base/heartbeat.hpp).
  void sleep_until(double time) const;

 private:
  double rate_;
  double start_;
};

/// "2026-03-01T18:30:00Z"
std::string utc_now();

}  // namespace knudsen
