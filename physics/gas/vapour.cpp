#include "physics/gas/vapour.hpp"

#include <cmath>
#include <limits>

#include "physics/gas/interpolation.hpp"

namespace knudsen {
namespace {

// From the equations of state of Wagner and Pruss 2002 and of Schroeder et al. 2014, as CoolProp gives them.
constexpr auto vapour_table = std::to_array<Vapour>({
    {"H2O",
     273.15,
     {285, 300, 325, 350, 375, 400},
     {1389.03, 3536.81, 13531.5, 41681.7, 108299, 245769},
     {2472.8e3, 2437.3e3, 2377.5e3, 2315.9e3, 2251.5e3, 2182.8e3}},
    {"ethanol",
     159,
     {250, 285, 325, 350, 375, 400},
     {264.995, 3546.95, 32118.1, 95206.7, 238775, 523678},
     {966.89e3, 934.39e3, 888.61e3, 852.16e3, 807.26e3, 751.66e3}},
});

}  // namespace

double Vapour::pressure(double temperature) const {
  // By Clausius and Clapeyron, ln p is nearly linear in 1/T.
  Column reciprocals = temperatures;
  Column logarithms = pressures;
  for (double& node : reciprocals) node = -1 / node;
  for (double& node : logarithms) node = std::log(node);
  return std::exp(interpolate_polynomial(reciprocals, logarithms, -1 / temperature));
}

double Vapour::latent_heat(double temperature) const {
  return interpolate_polynomial(temperatures, latent_heats, temperature);
}

std::span<const Vapour> all_vapours() { return vapour_table; }

const Vapour* find_vapour(const Species& species) {
  for (const Vapour& vapour : vapour_table) {
    if (vapour.name == species.name) return &vapour;
  }
  return nullptr;
}

double saturation_pressure(const Species& species, double temperature) {
  const CriticalPoint& critical = species.critical;
  if (temperature >= critical.temperature) return std::numeric_limits<double>::infinity();
  if (const Vapour* vapour = find_vapour(species)) return vapour->pressure(temperature);
  // The line in 1/T through the critical point and the point at 0.7 T_c that defines the acentric factor.
  return critical.pressure *
         std::pow(10, 7.0 / 3 * (1 + critical.acentric_factor) * (1 - critical.temperature / temperature));
}

const Species* condensing_species(const Composition& gas, double temperature, double pressure) {
  for (const auto& [species, fraction] : gas) {
    if (fraction * pressure >= saturation_pressure(*species, temperature)) return species;
  }
  return nullptr;
}

}  // namespace knudsen
