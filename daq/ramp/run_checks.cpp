#include "daq/ramp/run_checks.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "daq/safety/limit_checker.hpp"

namespace knudsen {
namespace {

// As shares of the run's largest signal. A leak of the first size shifts α by some 0.5 %.
constexpr double leak_share = 0.002;
constexpr double drift_share = 0.005;

struct BaselineShift {
  Estimate change;
  double signal = 0;  // the largest among the points

  [[nodiscard]] bool exceeds(double share) const {
    return std::abs(change.value) > std::max(share * signal, 4 * change.u);
  }
};

BaselineShift baseline_shift(std::span<const WindowAverage> averages, const auto& quantity) {
  const Estimate before = quantity(averages.front());
  const Estimate after = quantity(averages.back());
  BaselineShift shift{{after.value - before.value, std::hypot(before.u, after.u)}};
  for (const auto& average : averages)
    shift.signal = std::max(shift.signal, quantity(average).value - before.value);
  return shift;
}

BaselineShift zero_shift(std::span<const WindowAverage> averages) {
  return baseline_shift(averages, [](const WindowAverage& average) { return average.reading; });
}

// At the opening baseline's temperatures.
BaselineShift vacuum_power_shift(std::span<const WindowAverage> averages) {
  const double excess = averages.front().t_hot - averages.front().t_cold;
  return baseline_shift(averages, [&](const WindowAverage& average) {
    return Estimate{average.power.value * excess / (average.t_hot - average.t_cold), average.power.u};
  });
}

double measured_total_flow(const WindowAverage& average) {
  double total = 0;
  for (const auto& [name, flow] : average.flows) total += flow.value;
  return total;
}

}  // namespace

std::optional<std::string> poor_vacuum(const WindowAverage& baseline, const PlanChecks& checks) {
  if (baseline.reading.value > checks.base_pressure) {
    return fmt::format("with the gas off the gauge reads {:.3g} Pa, above checks.base_pressure ({:g} Pa)",
                       baseline.reading.value, checks.base_pressure);
  }
  if (checks.vacuum_power && baseline.power.value > *checks.vacuum_power) {
    return fmt::format("with the gas off the heater draws {:.5g} mW, above checks.vacuum_power ({:g} mW)",
                       baseline.power.value * 1e3, *checks.vacuum_power * 1e3);
  }
  return std::nullopt;
}

std::optional<std::string> leak_between_baselines(std::span<const WindowAverage> averages) {
  if (averages.size() < 3) return std::nullopt;
  const BaselineShift zero = zero_shift(averages);
  const BaselineShift power = vacuum_power_shift(averages);
  if (zero.change.value < 0 || power.change.value < 0 || !zero.exceeds(leak_share) ||
      !power.exceeds(leak_share)) {
    return std::nullopt;
  }
  return fmt::format("during the run the base pressure rose by {:.3g} mPa and the vacuum power by {:.3g} µW",
                     zero.change.value * 1e3, power.change.value * 1e6);
}

std::optional<std::string> large_baseline_drift(std::span<const WindowAverage> averages) {
  if (averages.size() < 3) return std::nullopt;
  const BaselineShift zero = zero_shift(averages);
  const BaselineShift power = vacuum_power_shift(averages);
  if (!zero.exceeds(drift_share) && !power.exceeds(drift_share)) return std::nullopt;
  return fmt::format(
      "between the baselines the gauge's zero moved by {:+.3g} mPa and the vacuum power by {:+.3g} µW; "
      "that is interpolated, so α is right only if it moved steadily",
      zero.change.value * 1e3, power.change.value * 1e6);
}

std::optional<std::string> pressure_without_flow(std::span<const WindowAverage> averages, const Rig& rig) {
  if (rig.control.mode != RigControl::Mode::flow || averages.size() < 5) return std::nullopt;
  const auto points = averages.subspan(1, averages.size() - 2);
  const auto pressure = [&](const auto& point) {
    return point.reading.value - averages.front().reading.value;
  };
  const auto flow = [&](const auto& point) {
    return measured_total_flow(point) - measured_total_flow(averages.front());
  };
  std::vector<double> speeds;
  for (const auto& point : points) {
    if (pressure(point) > 0) speeds.push_back(flow(point) / pressure(point));
  }

  std::vector<std::string> odd;
  for (const auto& point : points) {
    const double needed = median(speeds) * pressure(point);
    if (std::abs(flow(point) - needed) > 0.02 * needed + flow_slack(rig))
      odd.push_back(std::to_string(point.window.index));
  }
  if (odd.empty()) return std::nullopt;
  return fmt::format(
      "the pressure is out of proportion to the flow at point {}; unless the pump's speed varies so, "
      "air was leaking in then and α is wrong",
      join(odd, ", "));
}

}  // namespace knudsen
