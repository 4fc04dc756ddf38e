// The pure gases.
#pragma once

#include <array>
#include <span>
#include <string_view>

namespace knudsen {

/// A property at each of a species' tabulated temperatures.
using Nodes = std::array<double, 4>;

struct CriticalPoint {
  double temperature;  // K
  double pressure;     // Pa
  double acentric_factor;
};

/// A row of physics/gas/species_table.cpp.
struct Species {
  std::string_view name;
  double molar_mass;  // kg/mol
  bool monatomic;
  std::string_view other_name;
  CriticalPoint critical;
  double well_depth;        // ε/k of the Lennard-Jones potential, K
  double diffusion_volume;  // Fuller's
  Nodes temperatures;       // K, ascending
  Nodes heat_capacities;    // J/(mol K)
  Nodes viscosities;        // Pa s
  Nodes conductivities;     // W/(m K)
  std::string_view source;
};

/// The rows of the table, lightest noble gas first. Their addresses identify them.
std::span<const Species> all_species();

/// By symbol or English name, in any case. Null if there is none.
const Species* find_species(std::string_view name);
/// Throws an InputError that lists the known gases.
const Species& species_named(std::string_view name);

// Dilute-gas values at a temperature in K. Beyond the table they continue as powers of T.
double molar_heat_capacity(const Species& gas, double temperature);  // c_p, J/(mol K)
double heat_capacity_ratio(const Species& gas, double temperature);  // γ
double mean_speed(const Species& gas, double temperature);           // √(8kT/πm), m/s
double viscosity(const Species& gas, double temperature);            // Pa s
double conductivity(const Species& gas, double temperature);         // W/(m K)

/// The part of the conductivity that translation carries: 15Rμ/4M, or all of it in a monatomic gas.
double translational_conductivity(const Species& gas, double temperature);

}  // namespace knudsen
