#pragma once

#include "physics/gas/composition.hpp"

namespace knudsen {

/// B of Z = 1 + Bp/RT, in m³/mol, by the correlation of Tsonopoulos.
double second_virial_coefficient(const Composition& gas, double temperature);

}  // namespace knudsen
