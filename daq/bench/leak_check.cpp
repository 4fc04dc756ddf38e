#include "daq/bench/leak_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace knudsen {
namespace {

constexpr double tolerable_impurity = 0.01;
/// Of full scale: a smaller rise is within a manometer's resolution and the wander of its zero.
constexpr double least_resolved_rise = 3e-5;

/// The slowest that the rig gives, which overstates the impurity if anything.
std::optional<double> speed_for_air(const Rig& rig) {
  std::optional<double> slowest = rig.pumping_speed;
  for (const auto& [name, speed] : rig.pumping_speeds()) slowest = std::min(speed, slowest.value_or(speed));
  return slowest;
}

Estimate rise_between(const Series& pressure, std::size_t first, std::size_t count) {
  return fit_trend(std::span(pressure.time).subspan(first, count),
                   std::span(pressure.value).subspan(first, count))
      .slope;
}

/// A leak rises in a straight line, whereas outgassing slows down.
std::optional<std::string> shape_warning(const Series& pressure) {
  const std::size_t half = pressure.time.size() / 2;
  if (half < 5) return std::nullopt;
  const Estimate early = rise_between(pressure, 0, half);
  const Estimate late = rise_between(pressure, half, half);
  const double change = late.value - early.value;
  if (std::abs(change) < std::max(0.2 * std::abs(early.value), 3 * std::hypot(early.u, late.u)))
    return std::nullopt;
  return fmt::format("the rise goes from {:.2g} to {:.2g} Pa/s; {}", early.value, late.value,
                     change < 0 ? "one that slows is outgassing, which pumping or baking cures"
                                : "close the pump valve before starting, and repeat");
}

}  // namespace

Series watch_pressure_rise(LiveRig& live, double duration) {
  require_measured(live.rig(), channel::pressure, "leak-check");
  const double ceiling = pressure_ceiling(live.rig());
  const auto too_high = [&](const Snapshot& snapshot) {
    return snapshot.value(channel::pressure).value_or(0) > ceiling;
  };
  const auto snapshots = watch_rig(live, {{channel::pressure}, duration, too_high});
  if (snapshots.size() < 3) {
    throw std::runtime_error(
        fmt::format("the pressure passed {:.3g} Pa at once; pump down first, and if it does so again look "
                    "for a gross leak",
                    ceiling));
  }
  return series_of(snapshots, channel::pressure);
}

LeakCheck assess_leak(const Series& pressure, const Rig& rig, double lowest_pressure) {
  LeakCheck check{.rise = rise_between(pressure, 0, pressure.time.size()),
                  .duration = pressure.time.back() - pressure.time.front(),
                  .first_pressure = pressure.value.front(),
                  .last_pressure = pressure.value.back()};
  const RigChannel* gauge = rig.find_channel(channel::pressure);
  const double resolution = least_resolved_rise * (gauge ? gauge->full_scale.value_or(0) : 0);
  if (check.rise.value <= std::max(3 * check.rise.u, resolution / check.duration)) {
    check.warnings.emplace_back(
        "the pressure did not rise measurably; is the pump valved off? If so, watch for longer");
    return check;
  }
  if (auto warning = shape_warning(pressure)) check.warnings.push_back(std::move(*warning));

  const auto speed = speed_for_air(rig);
  if (rig.volume) check.throughput = *rig.volume * check.rise.value;
  if (!check.throughput || !speed) {
    check.warnings.push_back(
        fmt::format("the impurity needs volume and pumping_speed in [chamber] of {}", rig.file));
    return check;
  }
  check.partial_pressure = *check.throughput / *speed;
  check.impurity = *check.partial_pressure / lowest_pressure;
  if (*check.impurity > tolerable_impurity) {
    check.warnings.push_back(fmt::format(
        "the impurity is above 1 % at pressures below {:.2g} Pa; find the leak, or plan no point below that",
        *check.partial_pressure / tolerable_impurity));
  }
  return check;
}

}  // namespace knudsen
