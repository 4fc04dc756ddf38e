// How far the kinetic model may be trusted, from its validation. See docs/physics/kinetic.md.
#pragma once

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// The relative standard uncertainty of q, for a heater with this effective α. It vanishes in free flight.
double kinetic_model_error(const Conditions& conditions, double alpha, double pressure);

}  // namespace knudsen
