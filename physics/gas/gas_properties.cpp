#include "physics/gas/gas_properties.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "physics/gas/chapman_enskog.hpp"
#include "physics/gas/transport.hpp"
#include "physics/gas/vapour.hpp"
#include "physics/gas/virial.hpp"

namespace knudsen {
namespace {

constexpr double lowest_checked_temperature = 250;   // K
constexpr double highest_checked_temperature = 400;  // K
constexpr double trusted_extrapolation = 0.05;       // of T, beyond a row that stops short of those
constexpr double dilute_departure = 0.03;            // of Z from 1
constexpr double dilute_crowding = 0.035;            // where the conductivity has risen by 2 to 3 %
constexpr double lowest_virial_compressibility = 0.5;

double virial_compressibility(const Composition& gas, double temperature, double pressure) {
  return 1 + second_virial_coefficient(gas, temperature) * pressure / (gas_constant * temperature);
}

/// Enskog's b n = (2π/3) n σ³, for hard spheres with each species' viscosity. Transport depends on it even
/// where attraction and repulsion cancel in Z, as in N2 at room temperature.
double crowding(const Composition& gas, double temperature, double pressure) {
  double volume = 0;  // m³ for each molecule
  for (const auto& [species, fraction] : gas) {
    const double mass = species->molar_mass / avogadro;
    const double diameter_squared = 5 * mass * mean_speed(*species, temperature) /
                                    (32 * std::numbers::sqrt2 * viscosity(*species, temperature));
    volume += fraction * 2 * std::numbers::pi / 3 * std::pow(diameter_squared, 1.5);
  }
  return volume * pressure / (boltzmann * temperature);
}

}  // namespace

double GasProperties::grashof(double buoyancy, double length) const {
  return standard_gravity * std::abs(buoyancy) * std::pow(length, 3) * std::pow(density / viscosity, 2);
}

GasProperties ideal_gas_properties(const Composition& gas, double temperature, double pressure,
                                   MixingRule rule) {
  double molar_cp = 0;
  double speed = 0;
  for (const auto& [species, fraction] : gas) {
    molar_cp += fraction * molar_heat_capacity(*species, temperature);
    speed += fraction * mean_speed(*species, temperature);
  }
  const bool rigorous = rule == MixingRule::chapman_enskog;
  const double mass = molar_mass(gas);
  const double rt = gas_constant * temperature / mass;
  const double mu = rigorous ? chapman_enskog_viscosity(gas, temperature) : wilke_viscosity(gas, temperature);
  return {.molar_mass = mass,
          .compressibility = 1,
          .density = pressure / rt,
          .cp = molar_cp / mass,
          .gamma = molar_cp / (molar_cp - gas_constant),
          .viscosity = mu,
          .conductivity = rigorous ? chapman_enskog_conductivity(gas, temperature)
                                   : mason_saxena_conductivity(gas, temperature),
          .mean_speed = speed,
          .mean_free_path = mu / pressure * std::sqrt(std::numbers::pi * rt / 2)};
}

GasProperties gas_properties(const Composition& gas, double temperature, double pressure, MixingRule rule) {
  GasProperties properties = ideal_gas_properties(gas, temperature, pressure, rule);
  properties.compressibility = virial_compressibility(gas, temperature, pressure);
  if (properties.compressibility < lowest_virial_compressibility) {
    throw InputError(fmt::format(
        "{} at {:.5g} K and {:.6g} Pa is condensed or too dense for the virial equation; lower the pressure "
        "or raise the temperature (a bare number is in K)",
        format_composition(gas), temperature, pressure));
  }
  properties.density /= properties.compressibility;
  return properties;
}

bool is_virial_gas(const Composition& gas, double temperature, double pressure) {
  return condensing_species(gas, temperature, pressure) == nullptr &&
         virial_compressibility(gas, temperature, pressure) >= lowest_virial_compressibility;
}

std::vector<std::string> temperature_warnings(const Composition& gas, double temperature) {
  double lowest = lowest_checked_temperature;
  double highest = highest_checked_temperature;
  for (const Component& component : gas) {
    const Nodes& nodes = component.species->temperatures;
    lowest = std::max(lowest, std::round(nodes.front() * (1 - trusted_extrapolation)));
    highest = std::min(highest, std::round(nodes.back() * (1 + trusted_extrapolation)));
  }
  if (temperature >= lowest && temperature <= highest) return {};
  return {fmt::format(
      "the temperature is outside the range of the gas data, {} to {} K, so the properties are extrapolated",
      lowest, highest)};
}

std::vector<std::string> density_warnings(const Composition& gas, double temperature, double pressure) {
  if (std::abs(virial_compressibility(gas, temperature, pressure) - 1) > dilute_departure) {
    return {fmt::format(
        "the gas is more than {:.0f} % from ideal, but its heat capacity, viscosity and conductivity are "
        "dilute-gas values and its density is approximate",
        100 * dilute_departure)};
  }
  if (crowding(gas, temperature, pressure) <= dilute_crowding) return {};
  return {
      "the gas is dense, but its heat capacity, viscosity and conductivity are dilute-gas values; the "
      "conductivity is too low by about 2 % or more"};
}

std::vector<std::string> property_warnings(const Composition& gas, double temperature, double pressure) {
  std::vector<std::string> warnings = temperature_warnings(gas, temperature);
  append_warnings(warnings, density_warnings(gas, temperature, pressure));
  if (const Species* species = condensing_species(gas, temperature, pressure)) {
    warnings.push_back(fmt::format(
        "{} is above its saturation pressure and would condense; the values are for a supersaturated gas",
        species->name));
  }
  return warnings;
}

void append_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
  for (const std::string& line : more) {
    if (std::find(warnings.begin(), warnings.end(), line) == warnings.end()) warnings.push_back(line);
  }
}

}  // namespace knudsen
