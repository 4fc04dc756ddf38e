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
  // Those simulations hold the error of a sphere's finite ΔT. Other shapes add their own, which vanishes in
  // both limits. This parabola lies above the misses against the nonlinear S-model at ΔT = 0.16 T_C.
  const double warming = conditions.t_hot / conditions.t_cold - 1;
  const double finite_step =
      conditions.geometry.curvature() < 2 ? 0.015 * warming / 0.16 * 4 * gas_share * (1 - gas_share) : 0;
  // That and the polyatomic rule are bounds, which are taken in full.
  return std::hypot(gas_share * std::lerp(rarefied, dense, gas_share), finite_step,
                    polyatomic_error(conditions, pressure));
}

}  // namespace knudsen
