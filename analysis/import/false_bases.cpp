#include "analysis/import/false_bases.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/import/base_rows.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

/// Levels at one pair of temperatures, with the slope of their power against the pressure.
class LevelStretch {
 public:
  LevelStretch(const std::vector<PowerLevel>& levels, std::size_t first, std::size_t end)
      : levels_(levels), first_(first), end_(end) {
    const PowerLevel* low = nullptr;
    const PowerLevel* high = nullptr;
    for (std::size_t i = first; i < end; ++i) {
      floor_ = std::min(floor_, power(i));
      top_ = std::max(top_, power(i));
      bases_ += levels[i].base ? 1U : 0U;
      if (levels[i].base) continue;
      if (low == nullptr || levels[i].p < low->p) low = &levels[i];
      if (high == nullptr || levels[i].p > high->p) high = &levels[i];
    }
    if (high != nullptr && high->p > low->p)
      slope_ = (per_kelvin(*high) - per_kelvin(*low)) / (high->p - low->p);
  }

  void examine(bool logged, BaseFindings& findings) const {
    std::optional<std::size_t> before;
    std::optional<std::size_t> lowest;
    std::optional<std::size_t> highest;
    for (std::size_t i = first_, after = first_; i < end_; ++i) {
      if (!levels_[i].base) {
        before = i;
        continue;
      }
      while (after < end_ && (after < i || levels_[after].base)) ++after;
      if (is_false(i, before, after < end_ ? std::optional(after) : std::nullopt, logged)) {
        findings.false_bases.push_back(i);
        continue;
      }
      if (!lowest || power(i) < power(*lowest)) lowest = i;
      if (!highest || power(i) > power(*highest)) highest = i;
    }
    if (before && lowest && highest && power(*highest) - power(*lowest) > 0.05 * (top_ - floor_))
      findings.disagreeing = {*lowest, *highest};
  }

 private:
  static double per_kelvin(const PowerLevel& level) {
    return level.t_hot > level.t_cold ? level.power / (level.t_hot - level.t_cold) : level.power;
  }
  [[nodiscard]] double power(std::size_t i) const { return per_kelvin(levels_[i]); }

  /// In a vacuum the power is below that of the nearest point by the gas's share there. Drift and noise
  /// are allowed less where a ramp passes straight through the row.
  [[nodiscard]] bool is_false(std::size_t base, std::optional<std::size_t> before,
                              std::optional<std::size_t> after, bool logged) const {
    if (slope_ <= 0) return false;
    const std::size_t near =
        before && (!after || levels_[*before].p < levels_[*after].p) ? *before : after.value_or(base);
    const double share = slope_ * levels_[near].p;
    const double drop = power(near) - power(base);
    const auto p = [&](std::size_t i) { return levels_[i].p; };
    const bool on_ramp =
        !logged && before && after && *before > first_ && *after + 1 < end_ && 4 * bases_ < end_ - first_ &&
        ((p(*before - 1) <= p(*after) && p(*before) <= p(*after + 1) && p(*before) < 1.1 * p(*after)) ||
         (p(*before - 1) >= p(*after) && p(*before) >= p(*after + 1) && p(*after) < 1.1 * p(*before) &&
          p(*after + 1) <= p(*after)));
    const double allowed = (on_ramp && levels_[base].p == 0 ? 0.004 : 0.03) * (top_ - floor_);
    return drop < 0.3 * share && std::min(share - drop, power(base) - floor_) > allowed;
  }

  const std::vector<PowerLevel>& levels_;
  std::size_t first_, end_;
  std::size_t bases_ = 0;
  double floor_ = HUGE_VAL;
  double top_ = -HUGE_VAL;
  double slope_ = 0;
};

}  // namespace

BaseFindings examine_bases(const std::vector<PowerLevel>& levels, bool logged) {
  BaseFindings findings;
  for (std::size_t first = 0, end = 1; first < levels.size(); first = end++) {
    const PowerLevel& own = levels[first];
    while (end < levels.size() &&
           same_temperatures(own.t_hot, own.t_cold, levels[end].t_hot, levels[end].t_cold))
      ++end;
    LevelStretch(levels, first, end).examine(logged, findings);
  }
  return findings;
}

void drop_idle_pressures(Readings& readings, const RowGroup& group, ImportContext& context) {
  std::vector<double>& pressures = readings.column(Role::p);
  const double top = readings.top_pressure(group);
  const double limit = base_pressure_limit(top, true, context.options);
  const auto p_at = [&](std::size_t i) {
    return i < group.rows.size() ? pressures[group.rows[i]] : HUGE_VAL;
  };
  // An idle value stands still, and comes and goes with a jump. Each stretch of it is one level, at its
  // median power. Only the rows beside those and the extremes of the pressure are needed as well.
  std::vector<PowerLevel> levels;
  std::vector<std::pair<std::size_t, std::size_t>> spans;
  double lowest = HUGE_VAL;
  const auto add_level = [&](std::size_t first, std::size_t end, bool base) {
    std::vector<double> powers;
    for (std::size_t i = first; i < std::min(end, group.rows.size()); ++i) {
      const double power = readings.heat(group.rows[i]);
      if (!std::isnan(power)) powers.push_back(power);
    }
    if (powers.empty()) return;
    levels.push_back({.p = p_at(first), .power = median(powers), .base = base});
    spans.emplace_back(first, end);
  };
  for (std::size_t first = 0, end = 1; first < group.rows.size(); first = end++) {
    const double p = p_at(first);
    while (p_at(end) == p) ++end;
    if (p <= limit && p_at(first - 1) > 2 * limit && p_at(end) > 2 * limit) {
      add_level(first - 1, first, false);
      add_level(first, end, true);
      add_level(end, end + 1, false);
    } else if (p == top || p < lowest) {
      add_level(first, end, false);
      lowest = std::min(lowest, p);
    }
  }
  LineList idle;
  for (const std::size_t level : examine_bases(levels, true).false_bases) {
    for (std::size_t i = spans[level].first; i < spans[level].second; ++i) {
      pressures[group.rows[i]] = NAN;
      idle.add(readings.lines[group.rows[i]]);
    }
  }
  idle.report(context.result.warnings, readings.file, false_base_warning);
}

std::string disagreeing_bases_warning(std::string_view where, double low_power, double high_power) {
  return fmt::format(
      "{}: the baselines disagree, with {:.4g} and {:.4g} mW; remove one that is no vacuum, or give "
      "--baseline",
      where, low_power * 1e3, high_power * 1e3);
}

}  // namespace knudsen
