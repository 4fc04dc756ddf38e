#include "physics/flux/forward_model.hpp"

#include "physics/kinetic/kinetic.hpp"

namespace knudsen {

double free_molecular_flux(const Conditions& conditions, const SpeciesValues& alphas, double pressure) {
  const WallResistance wall = wall_resistance(conditions.alpha_wall, conditions.geometry);
  SpeciesValues seen = alphas;
  for (auto& [name, alpha] : seen) alpha = seen_alpha(alpha, wall);
  return mixture_alpha(conditions.gas, seen, conditions.t_cold) * free_molecular_slope(conditions) * pressure;
}

double predict_flux(Model model, const Conditions& conditions, const SpeciesValues& alphas, double pressure) {
  if (model == Model::kinetic) {
    require_kinetic_gas(conditions.gas);
    return kinetic_flux(conditions, component_alphas(conditions.gas, alphas), pressure);
  }
  const double q_fm = free_molecular_flux(conditions, alphas, pressure);
  return model == Model::sherman ? sherman_flux(q_fm, 1 / continuum_flux(conditions)) : q_fm;
}

}  // namespace knudsen
