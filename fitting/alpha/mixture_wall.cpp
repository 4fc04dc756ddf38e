#include "fitting/alpha/mixture_wall.hpp"

#include <algorithm>

namespace knudsen {

bool wall_needs_alpha_ratio(const Geometry& geometry, double alpha_wall) {
  return geometry.curvature() < 2 && (geometry.like_walls || alpha_wall < 1);
}

WallResistance mixture_wall(const Conditions& conditions, double alpha, const SpeciesValues& pure) {
  const WallResistance wall = wall_resistance(conditions.alpha_wall, conditions.geometry);
  if (conditions.gas.size() == 1 || !wall_needs_alpha_ratio(conditions.geometry, conditions.alpha_wall)) {
    return wall;
  }
  constexpr double greatest_alpha = 1.9;  // between like plates the flux has a pole at 2
  const std::vector<double> weights = mixing_weights(conditions.gas, conditions.t_cold);
  const std::vector<double> alphas = split_effective_alpha(conditions, alpha, pure);
  double seen = 0;
  double per_log_alpha = 0;
  for (std::size_t s = 0; s < alphas.size(); ++s) {
    const double own = std::min(alphas[s], std::max(alpha, greatest_alpha));
    const double own_seen = seen_alpha(own, wall);
    seen += weights[s] * own_seen;
    per_log_alpha += weights[s] * (1 + wall.alike) * own_seen * own_seen / own;
  }
  // 1/seen = (1 + alike)/α + fixed.
  const double per_inverse_alpha = alpha * per_log_alpha / (seen * seen);
  return {.fixed = 1 / seen - per_inverse_alpha / alpha, .alike = per_inverse_alpha - 1};
}

}  // namespace knudsen
