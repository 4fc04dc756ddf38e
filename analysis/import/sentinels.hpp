// Numbers that a logger or a person writes where there is no reading.
#pragma once

#include <cmath>

#include "analysis/import/readings.hpp"

namespace knudsen {

/// Watches one column for -999, 9999, 0 and the like. They are sentinels only if they lie far outside the
/// rest.
class SentinelWatch {
 public:
  void see(Role role, double written, std::uint32_t row);
  [[nodiscard]] std::vector<std::uint32_t> rows(Role role, const Readings& readings) const;

 private:
  std::vector<std::pair<std::uint32_t, double>> suspects_;
  double low_ = HUGE_VAL;  // of the other numbers
  double high_ = -HUGE_VAL;
  std::uint32_t first_ = UINT32_MAX;  // and their rows
  std::uint32_t last_ = 0;
};

}  // namespace knudsen
