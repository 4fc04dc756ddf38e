#include "physics/kinetic/model_error.hpp"

#include <algorithm>
#include <cmath>

#include "physics/kinetic/kinetic.hpp"

namespace knudsen {

double kinetic_model_error(const Conditions& conditions, double alpha, double pressure) {
  const double q_fm = seen_alpha(alpha, wall_resistance(conditions.alpha_wall, conditions.geometry)) *
                      free_molecular_slope(conditions) * std::max(pressure, 0.0);
  const double gas_share = q_fm / (q_fm + continuum_flux(conditions));

  // Both are errors of the gas's resistance: against the particle simulations, and of the conductivity.
  const bool pure = conditions.gas.size() == 1;
  const double rarefied = pure ? 0.06 : 0.09;
  const double dense = pure ? 0.01 : 0.05;
  // The polyatomic rule states a bound, which is taken in full.
  return std::hypot(gas_share * std::lerp(rarefied, dense, gas_share),
                    polyatomic_error(conditions, pressure));
}

}  // namespace knudsen
