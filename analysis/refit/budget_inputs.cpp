#include "analysis/refit/budget_inputs.hpp"

#include <cmath>
#include <numbers>

namespace knudsen {
namespace {

std::optional<double> mean_reading(const FitData& data, std::optional<double> Point::*member) {
  std::vector<double> values;
  for (const Point& point : data.points) {
    if (const auto& value = point.*member) values.push_back(*value);
  }
  return values.empty() ? std::nullopt : std::optional(mean(values));
}

std::optional<double> meter_share(const Rig& rig, std::string_view channel, std::optional<double> value) {
  if (!value || *value == 0) return std::nullopt;
  const auto u = meter_uncertainty(rig, channel, *value);
  return u ? std::optional(*u / std::abs(*value)) : std::nullopt;
}

}  // namespace

BudgetInputs budget_inputs(const Setup& setup, const FitData& data) {
  const Rig& rig = setup.rig;
  const RigUncertainty& u = rig.uncertainty;
  const auto voltage = mean_reading(data, &Point::voltage);
  const auto current = mean_reading(data, &Point::current);
  BudgetInputs inputs;
  const auto state = [&](Source source, std::optional<double> value, bool share = false) {
    if (value) inputs.stated[source] = {*value, share};
  };
  state(Source::pressure_span, u.pressure);
  state(Source::pressure_zero, u.pressure_zero);
  state(Source::transpiration, u.transpiration);
  state(Source::voltage, u.voltage ? u.voltage : meter_share(rig, channel::heater_voltage, voltage));
  // The meter alone says too little about a current: without the resistor's own figure it is not assessed.
  if (u.shunt) {
    state(Source::shunt,
          std::hypot(*u.shunt, meter_share(rig, channel::heater_current, current).value_or(0)));
  }
  state(Source::vacuum_power, u.vacuum_power);
  state(Source::t_hot, u.t_hot);
  state(Source::t_cold, u.t_cold);
  state(Source::area, u.area, true);
  state(Source::r_hot, u.r_hot, true);
  state(Source::r_cold, u.r_cold, true);
  state(Source::gap, u.gap, true);
  state(Source::length, u.length, true);
  state(Source::wire_conductivity, u.wire_conductivity);
  state(Source::alpha_wall, u.alpha_wall);
  state(Source::conductivity, u.conductivity);
  state(Source::composition, u.composition);
  if (!u.composition && u.pumping_speed && data.gas.size() > 1) {
    // x/(1−x) goes as the ratio of two speeds; the points' own figure covers the flows.
    const double x = data.gas.front().fraction;
    const double from_speeds = std::numbers::sqrt2 * x * (1 - x) * *u.pumping_speed;
    state(Source::composition, std::hypot(from_speeds, mean_reading(data, &Point::u_fraction).value_or(0)));
  }
  for (const auto& [source, stated] : setup.uncertainties) inputs.stated[source] = stated;
  if (rig.calibration && !setup.t_hot && voltage && current && *current != 0) {
    const double resistance = heater_state(*voltage, *current, rig.lead_resistance).resistance;
    inputs.kelvin_per_log_resistance =
        (resistance + rig.lead_resistance) * rig.calibration->kelvin_per_ohm(resistance);
  }
  return inputs;
}

}  // namespace knudsen
