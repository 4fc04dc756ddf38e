// A flat heater, as the sphere of equal area with a factor m on the gas's resistance. See
// docs/physics/kinetic.md.
#pragma once

#include <string>
#include <vector>

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// m, which is 1 for every other shape. `rarefaction` is the sphere's q_FM/q_C with every α = 1.
/// A plate beyond the table's proportions gets those of the nearest one within it.
double flat_plate_factor(const Geometry& geometry, double rarefaction);

/// One for each respect in which a flat heater, at pressures up to this one, lies outside the range where
/// the kinetic model has been checked.
std::vector<std::string> flat_plate_warnings(const Conditions& conditions, double pressure);

}  // namespace knudsen
