// The heater, a Pt100 element, and the bridge that holds its resistance.
#pragma once

#include <deque>
#include <optional>

#include "sim/apparatus/dynamics.hpp"
#include "sim/simulated_rig.hpp"

namespace knudsen::sim {

class Heater {
 public:
  /// Starts out steady, in a vacuum.
  explicit Heater(const SimulatedRig& rig);

  /// `gas_conductance` is the heat that the gas carries per kelvin, in W/K.
  void advance(double step, double t_cold, double gas_conductance, Random& random);
  /// With the bridge off, a small sensing current remains and the heater takes the bath's temperature.
  void switch_bridge(bool on) { bridge_ = on; }

  [[nodiscard]] double temperature() const { return temperature_; }
  [[nodiscard]] double power() const;
  [[nodiscard]] double current() const;
  /// Across the heater and its leads.
  [[nodiscard]] double voltage() const;

  [[nodiscard]] std::optional<double> passive_resistance() const;

 private:
  struct PowerPart {
    double share;
    double time;  // s
    Lag power;
  };
  struct PastLoss {
    double time;
    double loss;
  };

  void hold_power(double power);
  /// The loss as it was a dead time ago.
  double delayed(double loss);
  /// All that the heater loses per kelvin.
  [[nodiscard]] double conductance(double t_cold, double gas_conductance) const;
  [[nodiscard]] double sensing_power() const;

  Geometry geometry_;
  double held_temperature_;
  bool bridge_;
  double temperature_;
  std::vector<PowerPart> parts_;
  double dead_time_;
  double time_ = 0;
  std::deque<PastLoss> losses_;
  CorrelatedNoise ripple_;  // of the power, relative
};

}  // namespace knudsen::sim
