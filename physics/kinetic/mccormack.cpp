#include "physics/kinetic/mccormack.hpp"

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"

namespace knudsen::kinetic {
namespace {

/// How collisions with b drain a moment of a, and feed it from the same moment of b.
struct Exchange {
  double loss = 0;
  double gain = 0;
};

/// McCormack's ν⁽¹⁾ and ν⁽³⁾ to ν⁽⁶⁾, with Ω11 written as a diffusion coefficient and the other
/// collision integrals as its multiples A* and B*.
std::array<Exchange, moment_count> exchange_rates(const Constituent& a, const Constituent& b,
                                                  const Collision& pair, double kelvin) {
  const double own = a.molar_mass / (a.molar_mass + b.molar_mass);
  const double other = 1 - own;
  const double friction = b.fraction * gas_constant * kelvin / (a.molar_mass * pair.pressure_diffusion);

  std::array<Exchange, moment_count> rates{};
  rates[temperature] = {.loss = 2 * friction * own, .gain = 2 * friction * own};
  rates[stress] = {.loss = friction * (2 * own + 1.2 * other * pair.a_star),
                   .gain = friction * own * (2 - 1.2 * pair.a_star)};
  rates[heat_flow] = {
      .loss = friction *
              (3 * own * own + (2.5 - 1.2 * pair.b_star) * other * other + 1.6 * pair.a_star * own * other),
      .gain = friction * own * std::sqrt(own * other) * (5.5 - 1.2 * pair.b_star - 1.6 * pair.a_star)};
  return rates;
}

/// The heat flow that a steady gradient sustains in each species, as its free path times the pressure.
PerSpecies<double> conduction_paths(const ModelGas& gas) {
  const PairMatrix times = inverse(gas.decay[heat_flow], gas.count);
  const auto [first, second] = gas.speed;
  return {times[0][0] * first + times[0][1] * second, times[1][0] * first + times[1][1] * second};
}

/// The model leaves γ free; it governs only the moments above the heat flow. Each species takes 3/2 of the
/// rate that sets its partial conductivity, but no less than the mixture's mean, so that a heavy species'
/// high moments keep up with the light molecules that strike it. For one gas that is the S-model's p/μ.
/// The usual choice, from the partial viscosities, falls up to 1.2 % further below DSMC for He–Ar.
PerSpecies<double> collision_rates(const ModelGas& gas) {
  const PerSpecies<double> path = conduction_paths(gas);
  PerSpecies<double> rates{};
  for (std::size_t a = 0; a < gas.count; ++a) rates[a] = 1.5 * gas.speed[a] / path[a];
  const double mean = gas.fraction[0] * rates[0] + gas.fraction[1] * rates[1];
  return {std::max(rates[0], mean), std::max(rates[1], mean)};
}

}  // namespace

ModelGas model_gas(const std::vector<Constituent>& species, const PerSpecies<PerSpecies<Collision>>& pairs,
                   double kelvin) {
  ModelGas gas{.count = species.size(), .temperature = kelvin};
  for (std::size_t a = 0; a < gas.count; ++a) {
    gas.fraction.at(a) = species[a].fraction;
    gas.speed[a] = std::sqrt(2 * gas_constant * kelvin / species[a].molar_mass);
    for (std::size_t b = 0; b < gas.count; ++b) {
      const auto rates = exchange_rates(species[a], species[b], pairs[a].at(b), kelvin);
      for (std::size_t moment = 0; moment < moment_count; ++moment) {
        gas.decay[moment][a][a] += rates[moment].loss;
        gas.decay[moment][a][b] -= rates[moment].gain;
      }
    }
  }
  gas.collision_rate = collision_rates(gas);
  return gas;
}

ModelGas model_gas(const Composition& gas, double kelvin) {
  std::vector<Constituent> species;
  PerSpecies<PerSpecies<Collision>> pairs{};
  for (std::size_t a = 0; a < gas.size(); ++a) {
    species.push_back({gas[a].fraction, gas[a].species->molar_mass});
    for (std::size_t b = 0; b <= a; ++b) {
      pairs.at(a)[b] = pairs[b][a] = collision(*gas[b].species, *gas[a].species, kelvin);
    }
  }
  return model_gas(species, pairs, kelvin);
}

double model_conductivity(const ModelGas& gas) {
  const PerSpecies<double> path = conduction_paths(gas);
  return 1.25 * (gas.fraction[0] * gas.speed[0] * path[0] + gas.fraction[1] * gas.speed[1] * path[1]) /
         gas.temperature;
}

PairMatrix inverse(const PairMatrix& matrix, std::size_t count) {
  if (count == 1) return {{{1 / matrix[0][0], 0}, {0, 0}}};
  const double scale = 1 / (matrix[0][0] * matrix[1][1] - matrix[0][1] * matrix[1][0]);
  return {{{scale * matrix[1][1], -scale * matrix[0][1]}, {-scale * matrix[1][0], scale * matrix[0][0]}}};
}

}  // namespace knudsen::kinetic
