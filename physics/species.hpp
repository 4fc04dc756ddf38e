// The pure gases.
#pragma once

#include <span>
#include <string_view>

namespace knudsen {

struct Species {
  std::string_view name;
  double molar_mass;  // kg/mol
  bool monatomic;
};

/// The rows of the table, lightest noble gas first. Their addresses identify them.
std::span<const Species> all_species();

/// By symbol or English name, in any case. Null if there is none.
const Species* find_species(std::string_view name);
/// Throws an InputError that lists the known gases.
const Species& species_named(std::string_view name);

// Dilute-gas values at a temperature in K.
double molar_heat_capacity(const Species& gas, double temperature);  // c_p, J/(mol K)
double heat_capacity_ratio(const Species& gas, double temperature);  // γ
double mean_speed(const Species& gas, double temperature);           // √(8kT/πm), m/s
double viscosity(const Species& gas, double temperature);            // Pa s
double conductivity(const Species& gas, double temperature);         // W/(m K)

}  // namespace knudsen
