#include "physics/gas/species.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "physics/gas/interpolation.hpp"

namespace knudsen {
namespace {

/// A cubic in ln T for the logarithm: these properties are all close to powers of T.
double tabulated_property(const Species& gas, Nodes values, double temperature) {
  Nodes temperatures = gas.temperatures;
  for (double& node : temperatures) node = std::log(node);
  for (double& node : values) node = std::log(node);
  return std::exp(interpolate_polynomial(temperatures, values, std::log(temperature)));
}

}  // namespace

const Species* find_species(std::string_view name) {
  for (const Species& gas : all_species()) {
    if (equal_ignoring_case(name, gas.name) || equal_ignoring_case(name, gas.other_name)) return &gas;
  }
  return nullptr;
}

const Species& species_named(std::string_view name) {
  if (const Species* gas = find_species(name)) return *gas;
  std::vector<std::string> known;
  for (const Species& gas : all_species()) known.emplace_back(gas.name);
  throw InputError(fmt::format("unknown gas \"{}\"; use one of {}", printable(name), join(known, ", ")));
}

double molar_heat_capacity(const Species& gas, double temperature) {
  constexpr double translation = 2.5 * gas_constant;
  if (gas.monatomic) return translation;
  // Far below the table the power law would fall under what translation alone holds.
  return std::max(translation, tabulated_property(gas, gas.heat_capacities, temperature));
}

double heat_capacity_ratio(const Species& gas, double temperature) {
  const double cp = molar_heat_capacity(gas, temperature);
  return cp / (cp - gas_constant);
}

double mean_speed(const Species& gas, double temperature) {
  return std::sqrt(8 * gas_constant * temperature / (std::numbers::pi * gas.molar_mass));
}

double viscosity(const Species& gas, double temperature) {
  return tabulated_property(gas, gas.viscosities, temperature);
}

double conductivity(const Species& gas, double temperature) {
  return tabulated_property(gas, gas.conductivities, temperature);
}

double translational_conductivity(const Species& gas, double temperature) {
  if (gas.monatomic) return conductivity(gas, temperature);
  return 3.75 * gas_constant * viscosity(gas, temperature) / gas.molar_mass;
}

}  // namespace knudsen
