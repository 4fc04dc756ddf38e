// What the whole rig showed at one moment.
#pragma once

#include <map>

#include "drivers/controls.hpp"
#include "model/rig.hpp"

namespace knudsen {

/// In K. A heater that is no warmer than the bath by this much is not being driven.
inline constexpr double least_overheat = 1;

struct ChannelReading {
  std::string channel;
  std::optional<double> value;  // SI
  double raw = 0;
  std::string problem;  // why there is no value
  bool held = false;    // from an earlier poll, to spare a relay
};

struct GasReading {
  const Species* species = nullptr;
  std::optional<FlowReading> reading;  // none if the controller did not answer
  std::string problem;                 // why there is no flow

  /// Pa m³/s; nothing if it is not to be trusted.
  [[nodiscard]] std::optional<double> flow() const;
};

struct Snapshot {
  double time = 0;                       // by the rig's clock
  std::vector<ChannelReading> channels;  // each that has an instrument or a constant, in the rig's order
  std::vector<GasReading> gases;         // each that has a controller, in the rig's order

  // From voltage and current, net of the leads; nothing while those are missing or the bridge is off.
  std::optional<double> heater_power;        // W
  std::optional<double> heater_resistance;   // Ω
  std::optional<double> heater_temperature;  // K; needs the calibration too

  /// Of a channel, "flow_He", "heater_power" or "heater_temperature".
  [[nodiscard]] std::optional<double> value(std::string_view name) const;
  /// Null if the rig has no controller for it.
  [[nodiscard]] const GasReading* find_gas(const Species& species) const;
  /// Why values are missing, each reason once; empty if none is.
  [[nodiscard]] std::vector<std::string> problems() const;
  /// The channels and flows that have a new value, stamped with the time given.
  [[nodiscard]] std::vector<Sample> samples(double run_time) const;
  /// Every value by its name, with heater_power and heater_temperature.
  [[nodiscard]] std::map<std::string, double, std::less<>> readings() const;
};

/// Fills in the heater's power, resistance and temperature.
void derive_heater(Snapshot& snapshot, const Rig& rig);

}  // namespace knudsen
