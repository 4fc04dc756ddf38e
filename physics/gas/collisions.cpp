#include "physics/gas/collisions.hpp"

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "physics/gas/diffusion_table.hpp"
#include "physics/gas/vapour.hpp"

namespace knudsen {
namespace {

/// Ω* = a t^−b + Σ c exp(−d t) at t = kT/ε, for the Lennard-Jones 12-6 potential: the fits of Neufeld,
/// Janzen and Aziz, J. Chem. Phys. 57, 1100 (1972), without their sine terms of about 0.1 %.
struct NeufeldFit {
  double a;
  double b;
  std::array<std::array<double, 2>, 3> decays;

  [[nodiscard]] double at(double t) const {
    double sum = a * std::pow(t, -b);
    for (const auto& [c, d] : decays) sum += c * std::exp(-d * t);
    return sum;
  }
};

constexpr NeufeldFit neufeld_11{
    1.06036, 0.15610, {{{0.19300, 0.47635}, {1.03587, 1.52996}, {1.76474, 3.89411}}}};
constexpr NeufeldFit neufeld_12{
    1.00220, 0.15530, {{{0.16105, 0.72751}, {0.86125, 2.06848}, {1.95162, 4.84492}}}};
constexpr NeufeldFit neufeld_13{0.96573, 0.15611, {{{0.44067, 1.52420}, {2.38981, 5.08063}}}};
constexpr NeufeldFit neufeld_22{1.16145, 0.14874, {{{0.52487, 0.77320}, {2.16178, 2.43787}}}};

double reduced_molar_mass(const Species& first, const Species& second) {
  return first.molar_mass * second.molar_mass / (first.molar_mass + second.molar_mass);
}

double reduced_temperature(const Species& first, const Species& second, double temperature) {
  return temperature / std::sqrt(first.well_depth * second.well_depth);
}

/// The diameter at which the potential gives the table's viscosity, scaled so that μ = √M / (σ² Ω22*).
double viscous_diameter(const Species& gas, double temperature) {
  const double omega = neufeld_22.at(temperature / gas.well_depth);
  return std::sqrt(std::sqrt(gas.molar_mass) / (viscosity(gas, temperature) * omega));
}

double lennard_jones_diffusion(const Species& first, const Species& second, double temperature) {
  const double diameter = (viscous_diameter(first, temperature) + viscous_diameter(second, temperature)) / 2;
  const double omega = neufeld_11.at(reduced_temperature(first, second, temperature));
  return 0.6 * gas_constant * temperature * std::sqrt(2 / reduced_molar_mass(first, second)) /
         (diameter * diameter * omega);
}

/// Fuller, Ensley and Giddings 1969, whose masses are in g/mol.
double fuller_diffusion(const Species& first, const Species& second, double temperature) {
  const double size = std::cbrt(first.diffusion_volume) + std::cbrt(second.diffusion_volume);
  return 0.0143 * std::pow(temperature, 1.75) /
         (std::sqrt(2e3 * reduced_molar_mass(first, second)) * size * size);
}

double estimated_diffusion(const Species& first, const Species& second, double temperature) {
  // Water and ethanol attract their own kind far more than they do another gas, and the combining
  // rules put water's measured pairs 18 to 20 % low.
  const bool one_polar = (find_vapour(first) == nullptr) != (find_vapour(second) == nullptr);
  return one_polar ? fuller_diffusion(first, second, temperature)
                   : lennard_jones_diffusion(first, second, temperature);
}

/// Beyond the measurements, the estimate carries on from their last value.
double measured_diffusion(const MeasuredDiffusion& fit, const Species& first, const Species& second,
                          double temperature) {
  const double nearest = std::clamp(temperature, fit.lowest, fit.highest);
  if (nearest == temperature) return fit.at(temperature);
  return fit.at(nearest) * estimated_diffusion(first, second, temperature) /
         estimated_diffusion(first, second, nearest);
}

}  // namespace

Collision collision(const Species& first, const Species& second, double temperature) {
  const MeasuredDiffusion* fit = find_measured_diffusion(first, second);
  const double t = reduced_temperature(first, second, temperature);
  const double omega_11 = neufeld_11.at(t);
  return {.pressure_diffusion = fit != nullptr ? measured_diffusion(*fit, first, second, temperature)
                                               : estimated_diffusion(first, second, temperature),
          .a_star = neufeld_22.at(t) / omega_11,
          .b_star = (5 * neufeld_12.at(t) - 4 * neufeld_13.at(t)) / omega_11,
          .measured = fit != nullptr};
}

}  // namespace knudsen
