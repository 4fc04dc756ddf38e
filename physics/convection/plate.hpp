// Laminar natural convection at an isothermal vertical plate; see docs/physics/convection.md.
#pragma once

#include <string>
#include <vector>

#include "physics/gas/gas_properties.hpp"

namespace knudsen {

struct Plate {
  Composition gas;
  double t_wall = 0;    // K; above or below the gas's
  double t_gas = 0;     // K, far from the plate
  double height = 0;    // m
  double pressure = 0;  // Pa
  MixingRule mixing = MixingRule::chapman_enskog;
};

/// Means over the plate, with its height as the length.
struct PlateTransfer {
  double h;  // W/(m² K)
  double nusselt;
  double grashof;
  double prandtl;
  double h_over_b;  // B = 0.549 (g β ΔT/H)^¼, so that h/B depends on the gas alone in Campo's form
  std::vector<std::string> warnings;
};

/// These take the properties at the film temperature, and throw InputError if ΔT = 0.
PlateTransfer campo_plate(const Plate& plate);
PlateTransfer churchill_chu_plate(const Plate& plate);

/// h/B = λ^0.58 ρ^0.5 c_p^0.42 / η^0.08, from Campo and Papari's Nu = 0.549 Gr^¼ Pr^0.42.
double campo_h_over_b(const GasProperties& gas);
std::vector<std::string> campo_warnings(double prandtl);

// For each method's use.

/// β ΔT, with β = 1/`temperature`. Throws InputError if it is 0.
double plate_buoyancy(const Plate& plate, double temperature);
/// The rest of the result, from a method's Nusselt number.
PlateTransfer plate_transfer(const Plate& plate, const GasProperties& gas, double buoyancy, double nusselt);
/// For a correlation of laminar flow that holds from `lowest_rayleigh` up.
std::vector<std::string> laminar_warnings(double grashof, double prandtl, double lowest_rayleigh);
/// Below this the boundary layer is no longer thin beside the plate's height.
inline constexpr double thin_layer_rayleigh = 1e4;

}  // namespace knudsen
