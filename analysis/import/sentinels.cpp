#include "analysis/import/sentinels.hpp"

#include <algorithm>
#include <array>

namespace knudsen {
namespace {

bool is_sentinel_number(double written) {
  constexpr std::array large{9.999,  99.9,    99.99,   99.999,   999.0,     999.9,   999.99,  999.999, 9999.0,
                             9999.9, 9999.99, 99999.0, 999999.0, 9999999.0, 32767.0, 32768.0, 65535.0};
  constexpr std::array negative{1.0, 9.0, 9.99, 99.0, 888.0, 8888.0, 1000.0};
  const double size = std::abs(written);
  if (size > 9 && (size >= 1e9 || std::count(large.begin(), large.end(), size) > 0)) return true;
  return written <= -1 && std::count(negative.begin(), negative.end(), size) > 0;
}

}  // namespace

void SentinelWatch::see(Role role, double written, std::uint32_t row) {
  if (!is_reading(role)) return;
  if (written == 0 ? role != Role::p : is_sentinel_number(written)) {
    suspects_.emplace_back(row, written);
    return;
  }
  low_ = std::min(low_, written);
  high_ = std::max(high_, written);
  first_ = std::min(first_, row);
  last_ = row;
}

std::vector<std::uint32_t> SentinelWatch::rows(Role role, const Readings& readings) const {
  std::vector<std::uint32_t> found;
  if (suspects_.empty() || low_ > high_) return found;
  const double top_pressure = readings.top_pressure();
  // A high p is a reading if the heat there stands out too, and the other way round.
  const auto partner = [&](std::size_t row) {
    return role == Role::p ? readings.heat(row) : readings.column(Role::p)[row];
  };
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  auto suspect = suspects_.begin();
  for (std::uint32_t row = first_; row <= last_; ++row) {
    while (suspect != suspects_.end() && suspect->first < row) ++suspect;
    if (suspect != suspects_.end() && suspect->first == row) continue;
    low = std::fmin(low, partner(row));
    high = std::fmax(high, partner(row));
  }
  const bool temperature = role_info(role).dimension == Dimension::temperature;
  for (const auto& [row, written] : suspects_) {
    // A heater may be off before and after a record, and q is zero in a vacuum.
    const bool idle_zero = role == Role::q ? readings.at(Role::p, row) > 0.02 * top_pressure
                           : temperature   ? low_ > 5
                                           : low_ > 0.2 * high_ && row > first_ && row < last_;
    const bool borne_out = is_p_or_q(role) && written < 12 * high_ && partner(row) - low > 1.5 * (high - low);
    if (written == 0 ? idle_zero : written < 0 ? low_ > written / 5 : written > 2 * high_ && !borne_out)
      found.push_back(row);
  }
  return found;
}

}  // namespace knudsen
