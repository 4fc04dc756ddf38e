#include "daq/bench/heater_calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/constants.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// In vacuum the reference heater warms by about 5 K per mW, and a bridge puts in ten times this.
constexpr double most_sensing_power = 0.25e-3;   // W
constexpr double least_bath_step = 2;            // K
constexpr double bath_stillness = 0.01;          // K over the averaging time
constexpr double platinum_coefficient = 3.9e-3;  // 1/K; only sizes the resistance's tolerance

void refuse_running_bridge(const Snapshot& snapshot) {
  const double power = snapshot.heater_power.value_or(0);
  if (power <= most_sensing_power) return;
  throw std::runtime_error(
      fmt::format("the heater takes {:.3g} mW, so it is not at the bath's temperature; switch the bridge off",
                  power * 1e3));
}

}  // namespace

HeaterCalibrator::HeaterCalibrator(LiveRig& live, const std::optional<std::string>& ohms_input)
    : live_(live) {
  require_measured(live.rig(), channel::bath_temperature, "calibrate heater");
  require_measured(live.rig(), channel::heater_voltage, "calibrate heater");
  const Snapshot snapshot = live.poll();
  for (const auto& reading : snapshot.channels) {
    if (!reading.value && reading.channel != channel::pressure) throw InstrumentError(reading.problem);
  }
  refuse_running_bridge(snapshot);
  // A constant stands for the bridge's current, which does not flow now.
  const RigChannel* current = live.rig().find_channel(channel::heater_current);
  if (ohms_input || !snapshot.heater_resistance || current->constant) wire_ohmmeter(ohms_input);
}

void HeaterCalibrator::wire_ohmmeter(const std::optional<std::string>& input) {
  const RigChannel& voltage = *live_.rig().find_channel(channel::heater_voltage);
  ohms_ = Input{.id = input.value_or(voltage.input), .dimension = Dimension::resistance};
  Instrument& meter = live_.instrument(voltage.instrument);
  std::vector<Input> inputs = meter.settings().inputs;
  std::replace(inputs.begin(), inputs.end(), channel_input(voltage), *ohms_);
  try {
    meter.set_inputs(std::move(inputs));
  } catch (const SettingError& error) {
    throw InputError(fmt::format("{} cannot read the heater in ohms: {}", voltage.instrument, error.what()));
  }
}

double HeaterCalibrator::resistance_in(const Snapshot& snapshot) const {
  if (ohms_) {
    for (const auto& reading : snapshot.channels) {
      if (reading.channel == channel::heater_voltage) return reading.raw - live_.rig().lead_resistance;
    }
  }
  refuse_running_bridge(snapshot);
  if (!snapshot.heater_resistance) throw std::runtime_error("the heater's sensing current has stopped");
  return *snapshot.heater_resistance;
}

/// In Ω. The shunt's error is left out: a run reads V/I through the same shunt.
double HeaterCalibrator::meter_error(const Snapshot& snapshot) const {
  const Rig& rig = live_.rig();
  const double resistance = resistance_in(snapshot);
  if (ohms_) {
    const auto& meter = *rig.find_instrument(rig.find_channel(channel::heater_voltage)->instrument);
    return input_uncertainty(meter, *ohms_, resistance).value_or(0);
  }
  const auto relative = [&](std::string_view name) {
    const double value = snapshot.value(name).value_or(1);
    return meter_uncertainty(rig, name, value).value_or(0) / value;
  };
  return resistance * std::hypot(relative(channel::heater_voltage), relative(channel::heater_current));
}

HeaterReading HeaterCalibrator::average(const std::vector<Snapshot>& snapshots) const {
  const Rig& rig = live_.rig();
  HeaterReading reading{
      correlated_mean(series_of(snapshots, channel::bath_temperature).value),
      correlated_mean(series_of(snapshots, [this](const Snapshot& one) { return resistance_in(one); }).value),
      ohms_ ? 0 : snapshots.back().heater_power.value_or(0)};
  const double u_meter =
      meter_uncertainty(rig, channel::bath_temperature, reading.temperature.value).value_or(0);
  reading.temperature.u = std::hypot(reading.temperature.u, u_meter, rig.uncertainty.t_cold.value_or(0));
  reading.resistance.u = std::hypot(reading.resistance.u, meter_error(snapshots.back()));
  return reading;
}

HeaterReading HeaterCalibrator::next(const std::vector<HeaterReading>& earlier, double duration,
                                     const Progress& progress) {
  Watch watch{{channel::bath_temperature, channel::heater_voltage}, duration};
  if (!ohms_) watch.channels.push_back(channel::heater_current);
  // The tail of an approach can hide in the noise, so the first still stretch is only waited out.
  for (bool was_still = false;;) {
    const auto snapshots = watch_rig(live_, watch);
    const Series bath = series_of(snapshots, channel::bath_temperature);
    const Series heater = series_of(snapshots, [this](const Snapshot& one) { return resistance_in(one); });
    const auto taken = [&](const HeaterReading& reading) {
      return std::abs(reading.temperature.value - bath.value.back()) < least_bath_step;
    };
    const bool new_temperature = std::none_of(earlier.begin(), earlier.end(), taken);
    const bool still =
        new_temperature && holds_still(bath, bath_stillness) &&
        holds_still(heater, bath_stillness * platinum_coefficient * std::abs(heater.value.back()));
    if (std::exchange(was_still, still) && still) return average(snapshots);
    if (!new_temperature) continue;
    progress(fmt::format("  settling: bath {:.2f} °C, heater {:.3f} Ω", bath.value.back() - zero_celsius,
                         heater.value.back()));
  }
}

CalibrationResult fit_calibration(const std::vector<HeaterReading>& readings) {
  std::vector<CalibrationPoint> points;
  points.reserve(readings.size());
  for (const auto& reading : readings)
    points.push_back({reading.temperature.value, reading.resistance.value});
  CalibrationResult result{HeaterCalibration(std::move(points))};
  double squared_residuals = 0;
  for (const auto& [temperature, resistance, power] : readings) {
    const double u = std::hypot(temperature.u, resistance.u * result.curve.kelvin_per_ohm(resistance.value));
    result.u_temperature = std::max(result.u_temperature, u);
    squared_residuals += std::pow(result.curve.temperature(resistance.value) - temperature.value, 2);
  }
  const double spare_points = static_cast<double>(readings.size()) - 3;  // beyond a parabola's
  if (spare_points > 0)
    result.u_temperature = std::hypot(result.u_temperature, std::sqrt(squared_residuals / spare_points));
  return result;
}

std::string calibration_lines(const CalibrationResult& result) {
  std::vector<std::string> pairs;
  for (const auto& point : result.curve.points()) {
    pairs.push_back(
        fmt::format(R"(["{:.3f} degC", "{:.7g} ohm"])", point.temperature - zero_celsius, point.resistance));
  }
  return fmt::format("[heater]\ncalibration = [{}]\n\n[uncertainty]\nt_hot = \"{:.2g} K\"", join(pairs, ", "),
                     result.u_temperature);
}

}  // namespace knudsen
