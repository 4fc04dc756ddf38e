// All the properties of a gas or mixture at one state; see docs/physics/gases.md.
#pragma once

#include <string>
#include <vector>

#include "physics/gas/composition.hpp"

namespace knudsen {

enum class MixingRule {
  chapman_enskog,
  mason_saxena,  // with Wilke's viscosity
};

/// Only the density allows for the pressure; the others are those of the dilute gas.
struct GasProperties {
  double molar_mass;       // kg/mol
  double compressibility;  // Z
  double density;          // kg/m³
  double cp;               // J/(kg K)
  double gamma;
  double viscosity;       // Pa s
  double conductivity;    // W/(m K)
  double mean_speed;      // m/s, over all molecules
  double mean_free_path;  // (μ/p) √(πRT/2M), m

  [[nodiscard]] double prandtl() const { return cp * viscosity / conductivity; }
  /// g β ΔT L³/ν², from the relative difference in density β ΔT, of either sign.
  [[nodiscard]] double grashof(double buoyancy, double length) const;
};

GasProperties ideal_gas_properties(const Composition& gas, double temperature, double pressure,
                                   MixingRule rule = MixingRule::chapman_enskog);

/// With the virial density. Throws InputError where the gas is too dense for it to mean anything.
GasProperties gas_properties(const Composition& gas, double temperature, double pressure,
                             MixingRule rule = MixingRule::chapman_enskog);

/// Nothing condenses, and gas_properties accepts the state.
bool is_virial_gas(const Composition& gas, double temperature, double pressure);

// One line for each reason to doubt the values. The lines name limits and never the state itself,
// so that a sweep can count them.
std::vector<std::string> temperature_warnings(const Composition& gas, double temperature);
std::vector<std::string> density_warnings(const Composition& gas, double temperature, double pressure);
/// Both of those, and condensation.
std::vector<std::string> property_warnings(const Composition& gas, double temperature, double pressure);
/// Adds the lines that `warnings` lacks.
void append_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more);

}  // namespace knudsen
