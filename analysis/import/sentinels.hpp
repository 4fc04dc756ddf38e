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

/// A row or a plateau, for judging whether base pressure there is a vacuum.
struct PowerLevel {
  double p = 0;
  double power = 0;
  double t_hot = 0;  // 0 if they are not known
  double t_cold = 0;
  bool base = false;
};

struct BaseFindings {
  std::vector<std::size_t> false_bases;  // their power is that of the gas in the levels beside them
  std::optional<std::pair<std::size_t, std::size_t>> disagreeing;  // the lowest and highest of the others
};

/// The levels are in the table's order. `logged` ones are single samples, which lag and are noisy.
BaseFindings examine_bases(const std::vector<PowerLevel>& levels, bool logged = false);

/// Takes out a gauge's idle value from amid a logger's record.
void drop_idle_pressures(Readings& readings, const RowGroup& group, ImportContext& context);

inline constexpr std::string_view false_base_warning =
    "skipped: the pressure reads zero, but the power is that of the gas, so this is no vacuum and would make "
    "the baselines disagree; fill in the pressure, or give --baseline";
std::string disagreeing_bases_warning(std::string_view where, double low_power, double high_power);

}  // namespace knudsen
