// Viscosity and conductivity of a mixture by Chapman–Enskog theory.
#pragma once

#include "physics/gas/composition.hpp"

namespace knudsen {

double chapman_enskog_viscosity(const Composition& gas, double temperature);     // Pa s
double chapman_enskog_conductivity(const Composition& gas, double temperature);  // W/(m K)
/// The part of that which the molecules' internal energy carries.
double internal_conductivity(const Composition& gas, double temperature);

}  // namespace knudsen
