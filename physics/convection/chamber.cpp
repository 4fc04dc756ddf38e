#include "physics/convection/chamber.hpp"

#include <algorithm>
#include <cmath>

#include "physics/gas/gas_properties.hpp"

namespace knudsen {
namespace {

std::string_view rarefaction_regime(double knudsen) {
  if (knudsen >= 10) return "free-molecular";
  if (knudsen >= 0.1) return "transitional";
  if (knudsen >= 0.01) return "slip";
  return "continuum";
}

}  // namespace

ChamberFlow chamber_flow(const Conditions& conditions, double pressure) {
  const double temperature = (conditions.t_hot + conditions.t_cold) / 2;
  const double gap = conditions.geometry.gap();
  const GasProperties gas = ideal_gas_properties(conditions.gas, temperature, pressure > 0 ? pressure : 0.0);
  const double rayleigh =
      gas.grashof((conditions.t_hot - conditions.t_cold) / temperature, gap) * gas.prandtl();
  const double knudsen = gas.mean_free_path / std::min(conditions.geometry.rarefaction_length(), gap);
  const bool convective = rayleigh >= convective_rayleigh;
  return {rayleigh, knudsen, convective ? "convective" : rarefaction_regime(knudsen), convective};
}

double convection_onset_pressure(const Conditions& conditions) {
  // The Rayleigh number of an ideal gas grows as p².
  return std::sqrt(convective_rayleigh / chamber_flow(conditions, 1).rayleigh);
}

}  // namespace knudsen
