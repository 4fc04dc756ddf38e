#include "base/clock.hpp"

#include <algorithm>
#include <array>
#include <ctime>

#include "base/heartbeat.hpp"

namespace knudsen {
namespace {

// The clock behind std::chrono::steady_clock stands still while the machine is suspended.
double seconds_since_boot() {
  timespec time{};
  clock_gettime(CLOCK_BOOTTIME, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

}  // namespace

Clock::Clock(double rate) : rate_(rate), start_(seconds_since_boot()) {}

double Clock::now() const { return rate_ * (seconds_since_boot() - start_); }

void Clock::sleep_until(double time) const {
  while (true) {
    beat();
    const double left = (time - now()) / rate_;
    if (!(left > 0)) return;
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(left, beat_period)));
  }
}

std::string utc_now() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  gmtime_r(&now, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", &parts)};
}

}  // namespace knudsen
