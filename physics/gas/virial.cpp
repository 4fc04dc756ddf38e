#include "physics/gas/virial.hpp"

#include <cmath>

#include "base/constants.hpp"

namespace knudsen {
namespace {

/// An unlike pair counts as one gas, with the geometric mean of the critical temperatures and the
/// arithmetic means of the molecular sizes and acentric factors.
double pair_virial_coefficient(const CriticalPoint& a, const CriticalPoint& b, double temperature) {
  const double size = (std::cbrt(a.temperature / a.pressure) + std::cbrt(b.temperature / b.pressure)) / 2;
  const double u = std::sqrt(a.temperature * b.temperature) / temperature;
  const double b0 = 0.1445 - 0.330 * u - 0.1385 * u * u - 0.0121 * std::pow(u, 3) - 0.000607 * std::pow(u, 8);
  const double b1 = 0.0637 + 0.331 * u * u - 0.423 * std::pow(u, 3) - 0.008 * std::pow(u, 8);
  return gas_constant * std::pow(size, 3) * (b0 + (a.acentric_factor + b.acentric_factor) / 2 * b1);
}

}  // namespace

double second_virial_coefficient(const Composition& gas, double temperature) {
  double sum = 0;
  for (const Component& a : gas) {
    for (const Component& b : gas) {
      sum += a.fraction * b.fraction *
             pair_virial_coefficient(a.species->critical, b.species->critical, temperature);
    }
  }
  return sum;
}

}  // namespace knudsen
