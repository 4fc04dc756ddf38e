#include "fitting/reduction/reduction.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "fitting/reduction/end_losses.hpp"

namespace knudsen {
namespace {

/// What a closed controller may read, where the rig does not say.
constexpr double default_idle_flow = 0.03 * sccm;

double nearest_value(const SeriesView& series, double when) {
  auto after = std::lower_bound(series.time.begin(), series.time.end() - 1, when);
  if (after != series.time.begin() && when - *(after - 1) < *after - when) --after;
  return series.value[static_cast<std::size_t>(after - series.time.begin())];
}

[[noreturn]] void refuse_window(const Window& window, std::string_view lack) {
  throw InputError(
      fmt::format("from {:.1f} s to {:.1f} s of the run there is no {}", window.start, window.end, lack));
}

void average_heater(WindowAverage& average, const Channels& samples, const ReductionSetup& setup) {
  const Window& window = average.window;
  const auto voltage = within_window(samples, channel::heater_voltage, window);
  const auto current = within_window(samples, channel::heater_current, window);
  const auto logged_power = within_window(samples, channel::heater_power, window);
  const auto logged_temperature = within_window(samples, channel::heater_temperature, window);

  if (!voltage.time.empty() && !current.time.empty()) {
    std::vector<double> power(voltage.time.size());
    for (std::size_t i = 0; i < power.size(); ++i) {
      power[i] =
          heater_state(voltage.value[i], nearest_value(current, voltage.time[i]), setup.lead_resistance)
              .power;
    }
    average.power = correlated_mean(power);
    average.voltage = mean(voltage.value);
    average.current = mean(current.value);
  } else if (const auto flux = within_window(samples, channel::heat_flux, window); !flux.time.empty()) {
    const Estimate q = correlated_mean(flux.value);
    average.power = {q.value * setup.geometry.area, q.u * setup.geometry.area};
    average.gives_flux = true;
  } else if (!logged_power.time.empty()) {
    average.power = correlated_mean(logged_power.value);
  } else {
    refuse_window(window, "heater voltage and current, and no power");
  }
  if (!average.gives_flux) require_known_area(setup.geometry);

  if (setup.t_hot) {
    average.t_hot = *setup.t_hot;
  } else if (!logged_temperature.time.empty()) {
    average.t_hot = mean(logged_temperature.value);
  } else if (setup.calibration && average.voltage) {
    const auto heater = heater_state(*average.voltage, *average.current, setup.lead_resistance);
    average.t_hot = setup.calibration->temperature(heater.resistance);
  } else {
    refuse_window(window, "heater temperature; give --t-hot, or a rig file with the heater's calibration");
  }
}

double value_or(const SpeciesValues& values, std::string_view name, double fallback) {
  const auto found = values.find(name);
  return found == values.end() ? fallback : found->second;
}

/// Partial pressure is flow over pumping speed. Leaves the nominal gas where flows say nothing.
void measure_composition(Point& point, const WindowAverage& average, const ReductionSetup& setup) {
  std::vector<Component> amounts;
  SpeciesValues u_amounts;
  std::size_t nominal_seen = 0;
  bool any_flowing = false;
  for (const auto& [name, flow] : average.flows) {
    const Species& species = species_named(name);
    const bool nominal = fraction_of(setup.gas, species) > 0;
    const bool flowing = flow.value > 3 * (value_or(setup.u_flow, name, default_idle_flow) + flow.u);
    any_flowing = any_flowing || flowing;
    if (!nominal && !flowing) continue;
    nominal_seen += nominal ? 1 : 0;
    amounts.push_back({&species, std::max(flow.value, 0.0)});
    u_amounts[name] =
        std::hypot(flow.u, value_or(setup.u_flow, name, 0) + setup.u_relative_flow * flow.value);
  }
  if (!any_flowing || nominal_seen < setup.gas.size() || amounts.size() < 2) return;

  const bool speeds_known = has_pumping_speeds(amounts, setup.pumping_speeds);
  double total = 0;
  for (auto& [species, amount] : amounts) {
    const double speed = speeds_known ? value_or(setup.pumping_speeds, species->name, 1) : 1;
    amount /= speed;
    u_amounts.find(species->name)->second /= speed;
    total += amount;
  }
  point.gas = normalised_composition(amounts);

  const Component largest =
      *std::max_element(point.gas.begin(), point.gas.end(),
                        [](const auto& a, const auto& b) { return a.fraction < b.fraction; });
  double variance = 0;
  for (const auto& [name, u] : u_amounts) {
    const double sensitivity = ((name == largest.species->name ? 1 : 0) - largest.fraction) / total;
    variance += std::pow(sensitivity * u, 2);
  }
  point.u_fraction = std::sqrt(variance);
}

/// A baseline's power at a point's temperatures. Radiation goes as T_H⁴ − T_C⁴ and the leads as
/// T_H − T_C; their shares are unknown, so the two bound a rectangular distribution.
Estimate vacuum_power_for(const WindowAverage& baseline, const WindowAverage& point) {
  const auto radiation = [](const WindowAverage& at) {
    return std::pow(at.t_hot, 4) - std::pow(at.t_cold, 4);
  };
  const double radiated = baseline.power.value * radiation(point) / radiation(baseline);
  const double conducted =
      baseline.power.value * (point.t_hot - point.t_cold) / (baseline.t_hot - baseline.t_cold);
  return {(radiated + conducted) / 2,
          std::hypot(baseline.power.u, (radiated - conducted) / (2 * std::numbers::sqrt3))};
}

/// The drift need not be linear: half-way, the value may lie anywhere between the two.
Estimate interpolate_drift(const Estimate& before, const Estimate& after, double weight) {
  const double drift = after.value - before.value;
  return {before.value + weight * drift, std::hypot((1 - weight) * before.u, weight * after.u,
                                                    2 * weight * (1 - weight) * drift / std::numbers::sqrt3)};
}

struct Baseline {
  Estimate zero;
  Estimate power;
};

double middle_of(const WindowAverage& average) { return (average.window.start + average.window.end) / 2; }

std::optional<Baseline> baseline_for(const WindowAverage& point, std::span<const WindowAverage> averages) {
  const WindowAverage* before = nullptr;
  const WindowAverage* after = nullptr;
  const double now = middle_of(point);
  for (const auto& other : averages) {
    if (other.window.kind != Window::Kind::baseline || other.window.segment != point.window.segment) continue;
    auto& side = middle_of(other) <= now ? before : after;
    if (side == nullptr || std::abs(middle_of(other) - now) < std::abs(middle_of(*side) - now)) side = &other;
  }
  if (before == nullptr) before = after;
  if (after == nullptr) after = before;
  if (before == nullptr) return std::nullopt;
  const double weight =
      before == after ? 0 : (now - middle_of(*before)) / (middle_of(*after) - middle_of(*before));
  return Baseline{
      interpolate_drift(before->reading, after->reading, weight),
      interpolate_drift(vacuum_power_for(*before, point), vacuum_power_for(*after, point), weight)};
}

/// Samples that never vary say nothing of their uncertainty.
std::optional<double> if_measured(double u) { return u > 0 ? std::optional(u) : std::nullopt; }

Point reduce_window(const WindowAverage& average, std::span<const WindowAverage> averages,
                    const ReductionSetup& setup) {
  Point point{.index = average.window.index,
              .p = average.reading.value,
              .u_p = if_measured(average.reading.u),
              .u_q = if_measured(average.power.u / setup.geometry.area),
              .t_hot = average.t_hot,
              .t_cold = average.t_cold,
              .voltage = average.voltage,
              .current = average.current,
              .baseline = setup.vacuum_power,
              .direction = average.window.direction,
              .settled = average.window.settled};
  if (const auto baseline = baseline_for(average, averages)) {
    point.p -= baseline->zero.value;
    point.u_zero = if_measured(baseline->zero.u);
    point.baseline = baseline->power.value;
    point.u_baseline = if_measured(baseline->power.u);
  }
  point.q = (average.power.value - point.baseline.value_or(0)) / setup.geometry.area;
  if (point.baseline || !average.gives_flux) take_off_end_losses(point, setup.geometry);
  if (!setup.gas_stated) measure_composition(point, average, setup);
  correct_transpiration(point, setup.gas, setup.head);
  return point;
}

}  // namespace

ReductionSetup reduction_setup(const Setup& setup) {
  const Rig& rig = setup.rig;
  ReductionSetup part{.gas = setup.gas,
                      .gas_stated = setup.gas_stated,
                      .geometry = setup.geometry,
                      .calibration = rig.calibration,
                      .lead_resistance = rig.lead_resistance,
                      .head = setup.head(),
                      .pumping_speeds = rig.pumping_speeds(),
                      .u_relative_flow = rig.uncertainty.flow.value_or(0),
                      .t_hot = setup.t_hot,
                      .t_cold = setup.t_cold,
                      .constant_bath = rig.constant_bath()};
  for (const RigGas& gas : rig.gases) {
    if (gas.full_scale && rig.uncertainty.flow_full_scale) {
      part.u_flow[gas.name()] = *gas.full_scale * *rig.uncertainty.flow_full_scale;
    }
  }
  return part;
}

bool has_pumping_speeds(const Composition& gas, const SpeciesValues& speeds) {
  return std::all_of(gas.begin(), gas.end(),
                     [&](const Component& component) { return speeds.contains(component.species->name); });
}

SeriesView within_window(const Channels& samples, std::string_view name, const Window& window) {
  const auto found = samples.find(name);
  if (found == samples.end()) return {};
  const auto& [time, value] = found->second;
  const auto first = std::lower_bound(time.begin(), time.end(), window.start);
  const auto last = std::upper_bound(first, time.end(), window.end);
  return {{first, last}, {value.begin() + (first - time.begin()), value.begin() + (last - time.begin())}};
}

WindowAverage average_window(const Window& window, const Channels& samples, const ReductionSetup& setup) {
  const auto pressure = within_window(samples, channel::pressure, window);
  if (pressure.time.empty()) refuse_window(window, "pressure");
  WindowAverage average{.window = window, .reading = correlated_mean(pressure.value)};
  average_heater(average, samples, setup);

  const auto bath = within_window(samples, channel::bath_temperature, window);
  const auto t_cold = setup.t_cold        ? setup.t_cold
                      : bath.time.empty() ? setup.constant_bath
                                          : mean(bath.value);
  if (!t_cold) refuse_window(window, "bath temperature; give --t-cold");
  average.t_cold = *t_cold;

  for (const auto& [name, series] : samples) {
    if (!name.starts_with(channel::flow_prefix)) continue;
    const auto flow = within_window(samples, name, window);
    if (!flow.time.empty())
      average.flows[name.substr(channel::flow_prefix.size())] = correlated_mean(flow.value);
  }
  return average;
}

void correct_transpiration(Point& point, const Composition& nominal,
                           const std::optional<ManometerHead>& head) {
  const double reading = point.p / point.transpiration;
  const double ratio =
      head ? transpiration_ratio(point.gas.empty() ? nominal : point.gas, reading, point.t_cold, *head) : 1;
  if (point.u_p) *point.u_p *= ratio / point.transpiration;
  point.p = reading * ratio;
  point.transpiration = ratio;
}

bool corrects_transpiration(std::span<const Point> points) {
  return std::any_of(points.begin(), points.end(),
                     [](const Point& point) { return point.transpiration != 1; });
}

std::vector<Point> reduce(std::span<const WindowAverage> averages, const ReductionSetup& setup) {
  std::vector<Point> points;
  for (const auto& average : averages) {
    if (average.window.kind == Window::Kind::point) points.push_back(reduce_window(average, averages, setup));
  }
  std::sort(points.begin(), points.end(), [](const Point& a, const Point& b) { return a.index < b.index; });
  return points;
}

}  // namespace knudsen
