#pragma once

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// q_FM for one α per species on the heater, allowing for the outer wall.
double free_molecular_flux(const Conditions& conditions, const SpeciesValues& alphas, double pressure);

/// q by any of the models.
double predict_flux(Model model, const Conditions& conditions, const SpeciesValues& alphas, double pressure);

}  // namespace knudsen
