// The first approximation, written in terms of the pure gases' own values and the diffusion coefficients.
// The translational conductivity is that of Muckenfuss and Curtiss; internal energy diffuses, as in the
// Hirschfelder–Eucken formula.
#include "physics/gas/chapman_enskog.hpp"

#include <vector>

#include "base/constants.hpp"
#include "physics/gas/collisions.hpp"

namespace knudsen {
namespace {

using BracketMatrix = std::vector<std::vector<double>>;

/// xᵀ A⁻¹ x for the mole fractions x, by elimination; A is positive definite, so it needs no pivoting.
double inverse_quadratic_form(BracketMatrix a, const Composition& gas) {
  std::vector<double> x;
  for (const Component& component : gas) x.push_back(component.fraction);
  double sum = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    sum += x[k] * x[k] / a[k][k];
    for (std::size_t i = k + 1; i < x.size(); ++i) {
      const double factor = a[i][k] / a[k][k];
      x[i] -= factor * x[k];
      for (std::size_t j = k; j < x.size(); ++j) a[i][j] -= factor * a[k][j];
    }
  }
  return sum;
}

}  // namespace

double chapman_enskog_viscosity(const Composition& gas, double temperature) {
  BracketMatrix h(gas.size(), std::vector<double>(gas.size()));
  for (std::size_t i = 0; i < gas.size(); ++i) {
    const auto& [a, xa] = gas[i];
    h[i][i] = xa * xa / viscosity(*a, temperature);
    for (std::size_t j = 0; j < gas.size(); ++j) {
      if (j == i) continue;
      const auto& [b, xb] = gas[j];
      const Collision pair = collision(*a, *b, temperature);
      const double scale = 2 * xa * xb * gas_constant * temperature /
                           ((a->molar_mass + b->molar_mass) * pair.pressure_diffusion);
      h[i][i] += scale * (1 + 0.6 * pair.a_star * b->molar_mass / a->molar_mass);
      h[i][j] = -scale * (1 - 0.6 * pair.a_star);
    }
  }
  return inverse_quadratic_form(h, gas);
}

double chapman_enskog_conductivity(const Composition& gas, double temperature) {
  BracketMatrix l(gas.size(), std::vector<double>(gas.size()));
  for (std::size_t i = 0; i < gas.size(); ++i) {
    const auto& [a, xa] = gas[i];
    l[i][i] = xa * xa / translational_conductivity(*a, temperature);
    for (std::size_t j = 0; j < gas.size(); ++j) {
      if (j == i) continue;
      const auto& [b, xb] = gas[j];
      const Collision pair = collision(*a, *b, temperature);
      const double wa = a->molar_mass / (a->molar_mass + b->molar_mass);
      const double wb = 1 - wa;
      const double scale = 0.16 * xa * xb * temperature / pair.pressure_diffusion;
      l[i][i] += scale * (7.5 * wa * wa + (6.25 - 3 * pair.b_star) * wb * wb + 4 * wa * wb * pair.a_star);
      l[i][j] = -scale * wa * wb * (13.75 - 3 * pair.b_star - 4 * pair.a_star);
    }
  }
  return inverse_quadratic_form(l, gas) + internal_conductivity(gas, temperature);
}

double internal_conductivity(const Composition& gas, double temperature) {
  double sum = 0;
  for (const auto& [a, xa] : gas) {
    if (a->monatomic) continue;
    double hindrance = 0;
    for (const auto& [b, xb] : gas) hindrance += xb / collision(*a, *b, temperature).pressure_diffusion;
    sum += xa * (conductivity(*a, temperature) - translational_conductivity(*a, temperature)) /
           (collision(*a, *a, temperature).pressure_diffusion * hindrance);
  }
  return sum;
}

}  // namespace knudsen
