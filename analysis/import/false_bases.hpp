// Rows whose pressure reads zero although the gas is there.
#pragma once

#include "analysis/import/readings.hpp"

namespace knudsen {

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
