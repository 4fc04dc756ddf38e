// The heat that the simulated gas carries: the one place where the true α enters.
#pragma once

#include "drivers/sim/gas_system.hpp"

namespace knudsen::sim {

class Conduction {
 public:
  explicit Conduction(const Setup& setup);

  /// W/K, from the heater to the wall.
  [[nodiscard]] double conductance(const GasSystem& gas, double t_hot, double t_cold) const;

 private:
  Model model_;
  SpeciesValues alphas_;
  Conditions rig_;
};

}  // namespace knudsen::sim
