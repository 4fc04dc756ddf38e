// Viscosity and conductivity of dilute gas mixtures.
#pragma once

#include "physics/gas/composition.hpp"

namespace knudsen {

/// κ = κ_ref (T / 300 K)^ω.
struct PowerLaw {
  double reference;  // W/(m K)
  double exponent;

  [[nodiscard]] double at(double temperature) const;
};

/// The mean of such a κ from T to T (1 + warming), over κ(T).
double mean_conductivity_ratio(double exponent, double warming);

enum class ConductivityLaw {
  published,  // the power laws of Yamaguchi et al. for He and Ar, mixed by Mason and Saxena
  chapman_enskog,
};

/// The mixture's conductivity at 300 K and its log-log slope there.
PowerLaw conductivity_power_law(const Composition& gas, ConductivityLaw law);

double wilke_viscosity(const Composition& gas, double temperature);  // Pa s
/// From the table's pure gases, in W/(m K).
double mason_saxena_conductivity(const Composition& gas, double temperature);

}  // namespace knudsen
