#include "physics/collisions.hpp"

#include <cmath>

#include "physics/constants.hpp"

namespace knudsen {
namespace {

// Lennard-Jones 12-6 integrals by Neufeld, Janzen and Aziz 1972, at a reduced temperature kT/ε.
double omega_11(double t) {
  return 1.06036 * std::pow(t, -0.15610) + 0.19300 * std::exp(-0.47635 * t) +
         1.03587 * std::exp(-1.52996 * t) + 1.76474 * std::exp(-3.89411 * t);
}

double omega_22(double t) {
  return 1.16145 * std::pow(t, -0.14874) + 0.52487 * std::exp(-0.77320 * t) +
         2.16178 * std::exp(-2.43787 * t);
}

/// Ω(1,s+1)* = Ω(1,s)* + T dΩ(1,s)*/dT / (s + 2).
double omega_1s(int s, double t) {
  if (s == 1) return omega_11(t);
  constexpr double step = 1e-3;
  const double slope = (omega_1s(s - 1, t * (1 + step)) - omega_1s(s - 1, t * (1 - step))) / (2 * step);
  return omega_1s(s - 1, t) + slope / (s + 1);
}

double reduced_molar_mass(const Species& first, const Species& second) {
  return first.molar_mass * second.molar_mass / (first.molar_mass + second.molar_mass);
}

/// The diameter, up to a common factor, at which the potential gives the table's viscosity.
double viscous_diameter(const Species& gas, double temperature) {
  return std::sqrt(std::sqrt(gas.molar_mass) /
                   (viscosity(gas, temperature) * omega_22(temperature / gas.potential.well_depth)));
}

}  // namespace

Collision collision(const Species& first, const Species& second, double temperature) {
  const double t = temperature / std::sqrt(first.potential.well_depth * second.potential.well_depth);
  const double o11 = omega_11(t);
  const double o12 = omega_1s(2, t);
  const double mass = reduced_molar_mass(first, second);
  const double diameter = (viscous_diameter(first, temperature) + viscous_diameter(second, temperature)) / 2;
  const double pd = 0.6 * gas_constant * temperature * std::sqrt(2 / mass) / (diameter * diameter * o11);
  return {pd, omega_22(t) / o11, (5 * o12 - 4 * omega_1s(3, t)) / o11, o12 / o11, false};
}

double interaction_viscosity(const Species& first, const Species& second, double temperature) {
  const Collision pair = collision(first, second, temperature);
  return 5 * reduced_molar_mass(first, second) * pair.pressure_diffusion /
         (3 * pair.a_star * gas_constant * temperature);
}

}  // namespace knudsen
