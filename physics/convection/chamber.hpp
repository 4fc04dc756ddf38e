// Whether the gas between the rig's spheres stays at rest; see docs/physics/convection.md.
#pragma once

#include <string_view>

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// Below this Rayleigh number the creeping flow between concentric spheres adds under 1 % to the heat
/// flux, whatever their ratio (tests/physics/convection_test.cpp works it out).
inline constexpr double convective_rayleigh = 240;

struct ChamberFlow {
  double rayleigh;          // on the gap R_C − R_H, at the mean temperature
  double knudsen;           // the mean free path over R_H, or over the gap if that is smaller
  std::string_view regime;  // "free-molecular", "transitional", "slip", "continuum" or "convective"
  bool convection_matters;
};

/// At p ≤ 0 the Rayleigh number is 0 and the Knudsen number infinite.
ChamberFlow chamber_flow(const Conditions& conditions, double pressure);

/// The pressure from which convection matters, in Pa.
double convection_onset_pressure(const Conditions& conditions);

}  // namespace knudsen
