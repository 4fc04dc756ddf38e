#include "daq/rig/snapshot.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen {
namespace {

/// Below this, in A, V/I is the ratio of two offsets and no resistance.
constexpr double least_heater_current = 10e-6;

}  // namespace

std::optional<double> GasReading::flow() const {
  return reading && problem.empty() ? std::optional(reading->flow) : std::nullopt;
}

std::optional<double> Snapshot::value(std::string_view name) const {
  for (const auto& reading : channels) {
    if (reading.channel == name) return reading.value;
  }
  if (name == channel::heater_power) return heater_power;
  if (name == channel::heater_temperature) return heater_temperature;
  for (const auto& gas : gases) {
    if (flow_channel(*gas.species) == name) return gas.flow();
  }
  return std::nullopt;
}

const GasReading* Snapshot::find_gas(const Species& species) const {
  for (const auto& gas : gases) {
    if (gas.species == &species) return &gas;
  }
  return nullptr;
}

std::vector<std::string> Snapshot::problems() const {
  std::vector<std::string> all;
  const auto add = [&](const std::string& problem) {
    if (!problem.empty() && std::find(all.begin(), all.end(), problem) == all.end()) all.push_back(problem);
  };
  for (const auto& reading : channels) add(reading.problem);
  for (const auto& gas : gases) add(gas.problem);
  return all;
}

std::vector<Sample> Snapshot::samples(double run_time) const {
  std::vector<Sample> all;
  for (const auto& reading : channels) {
    if (reading.value && !reading.held)
      all.push_back({reading.channel, run_time, *reading.value, reading.raw});
  }
  for (const auto& gas : gases) {
    if (const auto flow = gas.flow()) all.push_back({flow_channel(*gas.species), run_time, *flow, *flow});
  }
  return all;
}

std::map<std::string, double, std::less<>> Snapshot::readings() const {
  std::map<std::string, double, std::less<>> all;
  for (const Sample& sample : samples(0)) all[sample.channel] = sample.value;
  for (const ChannelReading& reading : channels) {
    if (reading.value) all[reading.channel] = *reading.value;
  }
  for (const std::string_view name : {channel::heater_power, channel::heater_temperature}) {
    if (const auto found = value(name)) all[std::string(name)] = *found;
  }
  return all;
}

void derive_heater(Snapshot& snapshot, const Rig& rig) {
  const auto voltage = snapshot.value(channel::heater_voltage);
  const auto current = snapshot.value(channel::heater_current);
  if (!voltage || !current || std::abs(*current) < least_heater_current) return;
  const HeaterState state = heater_state(*voltage, *current, rig.lead_resistance);
  snapshot.heater_power = state.power;
  snapshot.heater_resistance = state.resistance;
  if (rig.calibration && state.resistance > 0) {
    snapshot.heater_temperature = rig.calibration->temperature(state.resistance);
  }
}

}  // namespace knudsen
