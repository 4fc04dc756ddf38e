// The heat that the simulated gas carries: the one place where the true α enters.
#pragma once

#include "physics/kinetic/kinetic.hpp"
#include "sim/apparatus/gas_system.hpp"

namespace knudsen::sim {

class Conduction {
 public:
  /// Throws InputError if the model does not cover the gases.
  explicit Conduction(const SimulatedRig& rig);

  /// The surface drifts for `length` seconds from `time`, if a fault says so, and stays as that leaves it.
  void drift(double time, double length, const FaultSchedule& faults);

  /// W/K, from the heater to the wall.
  [[nodiscard]] double conductance(const GasSystem& gas, double t_hot, double t_cold) const;

 private:
  struct KineticNode {
    Composition gas;
    KineticSurrogate surrogate;
  };

  [[nodiscard]] double supplied_flux(const Conditions& conditions, double pressure) const;
  [[nodiscard]] double kinetic_correction(const KineticNode& node, Conditions conditions,
                                          double pressure) const;

  Model model_;
  SpeciesValues alphas_;
  Conditions rig_;
  std::vector<KineticNode> nodes_;  // at even steps of the second gas's fraction
};

}  // namespace knudsen::sim
