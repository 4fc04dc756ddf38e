#include "drivers/sim/conduction.hpp"

#include <algorithm>

#include "physics/forward_model.hpp"

namespace knudsen::sim {
namespace {

/// Air that leaks in conducts beside the supplied gas, as nitrogen with α = 0.8.
double leaked_air_flux(Conditions conditions, double pressure) {
  static const SpeciesValues alpha{{"N2", 0.8}};
  static const Species& nitrogen = species_named("N2");
  if (pressure <= 0) return 0;
  conditions.gas = {{&nitrogen, 1}};
  return predict_flux(Model::sherman, conditions, alpha, pressure);
}

}  // namespace

Conduction::Conduction(const Setup& setup)
    : model_(setup.model),
      alphas_(setup.alphas),
      rig_{.t_hot = setup.t_hot,
           .t_cold = setup.t_cold,
           .geometry = setup.geometry,
           .alpha_wall = setup.alpha_wall,
           .conductivity = setup.conductivity} {}

double Conduction::conductance(const GasSystem& gas, double t_hot, double t_cold) const {
  Conditions conditions = rig_;
  conditions.gas = gas.composition();
  conditions.t_cold = t_cold;
  conditions.t_hot = std::max(t_hot, t_cold + 0.1);  // the models need a heater that is the warmer
  double flux = leaked_air_flux(conditions, gas.air_pressure());
  if (!conditions.gas.empty()) flux += predict_flux(model_, conditions, alphas_, gas.gas_pressure());
  return flux * rig_.geometry.area / (conditions.t_hot - t_cold);
}

}  // namespace knudsen::sim
