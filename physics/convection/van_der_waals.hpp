// A van der Waals gas at a vertical plate, by the integral method; see docs/physics/convection.md.
#pragma once

#include "physics/convection/plate.hpp"

namespace knudsen {

enum class StateEquation {
  simplified,  // 1/Z = 1 + Wa_a − Wa_b
  cubic,       // (Z + Wa_a/Z)(1 − Wa_b/Z) = 1
};

struct WaalsNumbers {
  double a;  // Wa_a = a p/(RT)²
  double b;  // Wa_b = b p/(RT)
};

/// A mixture counts as one fluid, with √a and b averaged by mole fraction.
WaalsNumbers waals_numbers(const Composition& gas, double temperature, double pressure);

/// Z; of the cubic's roots, the gas's.
double waals_compressibility(WaalsNumbers numbers, StateEquation equation);

/// Nu/Nu_0 = (40 W_m)^¼ for `buoyancy` = βθ_w ≠ 0, with the numbers at the far-field state.
/// Nu_0 belongs to a fluid of the same density that expands by β per kelvin.
double waals_nusselt_ratio(WaalsNumbers numbers, StateEquation equation, double buoyancy);

/// At the far-field state.
struct WaalsTransfer {
  PlateTransfer mean;
  WaalsNumbers numbers;
  double z;
  double z_cubic;
  double density;  // kg/m³
  double nusselt_ratio;
  double thickness;  // δ at the trailing edge, m
  double h_local;    // 2k/δ there, W/(m² K)
};

/// Throws InputError for a liquid, at the wall or far from it.
WaalsTransfer van_der_waals_plate(const Plate& plate, StateEquation equation);

}  // namespace knudsen
