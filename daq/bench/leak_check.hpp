// The rate of rise with the pump valved off, and what it means for the gas's purity.
#pragma once

#include "daq/bench/watch.hpp"

namespace knudsen {

struct LeakCheck {
  Estimate rise;              // Pa/s
  double duration = 0;        // s
  double first_pressure = 0;  // Pa, as the gauge read
  double last_pressure = 0;
  std::optional<double> throughput;        // Pa m³/s: V dp/dt, given the volume
  std::optional<double> partial_pressure;  // Pa with the pump on: Q/S, given the pumping speed too
  std::optional<double> impurity;          // that, over the lowest planned pressure
  std::vector<std::string> warnings;
};

/// Watches the pressure for `duration`, or until it nears the gauge's full scale or the rig's limit.
Series watch_pressure_rise(LiveRig& live, double duration);

LeakCheck assess_leak(const Series& pressure, const Rig& rig, double lowest_pressure);

}  // namespace knudsen
