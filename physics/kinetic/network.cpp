#include "physics/kinetic/network.hpp"

#include <algorithm>
#include <cmath>

#include "physics/gas/chapman_enskog.hpp"
#include "physics/kinetic/flat_plate.hpp"

namespace knudsen::kinetic {

Network::Network(const ModelGas& gas, const Gap& gap)
    : gas_(gas), gap_(gap), wall_resistance_(gap.geometry.like_walls ? 0 : 1 / gap.alpha_wall - 1) {
  const double free = free_conductance(gas, 0) + free_conductance(gas, 1);
  real_ = solved_ = {
      .free_conductance = free,
      .weight = {free_conductance(gas, 0) / free, free_conductance(gas, 1) / free},
      .rarefaction_per_pressure = free * gap.geometry.conduction_length() / model_conductivity(gas)};
}

Network::Network(const Conditions& conditions)
    : Network(model_gas(conditions.gas, conditions.t_cold), {conditions.geometry, conditions.alpha_wall}) {
  const Composition& gas = conditions.gas;
  const double t_cold = conditions.t_cold;
  const auto whole_conductivity = [&](const ModelGas& model) {
    return model_conductivity(model) + internal_conductivity(gas, model.temperature);
  };
  const double cold = whole_conductivity(gas_);
  real_.free_conductance = free_molecular_slope({.gas = gas, .t_hot = t_cold + 1, .t_cold = t_cold});
  std::ranges::copy(mixing_weights(gas, t_cold), real_.weight.begin());
  real_.rarefaction_per_pressure = real_.free_conductance * conditions.geometry.conduction_length() / cold;

  warming_ = conditions.t_hot / t_cold - 1;
  const double tau = 1 + std::max(warming_, 0.01);
  exponent_ = std::log(whole_conductivity(model_gas(gas, tau * t_cold)) / cold) / std::log(tau);
}

double Network::rarefaction(double pressure) const {
  // A specular wall returns molecules to the heater until the first collisions, anywhere, scatter them.
  const double least = wall_resistance_ > 0 ? 1e-6 : 1e-3;
  return std::clamp(pressure * real_.rarefaction_per_pressure / mean_conductivity_ratio(exponent_, warming_),
                    least, 1e4);
}

double Network::linear_pressure(double rarefaction) const {
  return rarefaction / solved_.rarefaction_per_pressure;
}

double Network::surface_alpha(double alpha) const {
  return gap_.geometry.like_walls ? alpha / (2 - std::min(alpha, greatest_solved_alpha)) : alpha;
}

// The unit is the gap's resistance, which is the outer wall's in free flight and the continuum's in a dense
// gas.
GasResistance Network::resistance(const LinearSolution& solution, const PerSpecies<double>& alphas,
                                  double rarefaction) const {
  const PerSpecies<double>& weight = solved_.weight;
  PairMatrix conductance = solution.conductance;
  // The two are equal by reciprocity, but a trace species' own flux has far less rounding error.
  conductance[0][1] = conductance[1][0] = weight[0] < weight[1] ? conductance[0][1] : conductance[1][0];
  const PairMatrix total = inverse(conductance, gas_.count);
  const double free_flux = solved_.free_conductance * linear_pressure(rarefaction);
  const double unit = rarefaction + wall_resistance_;
  GasResistance result{.shared = total[0][1] * free_flux / unit};
  for (std::size_t a = 0; a < gas_.count; ++a) {
    result.own[a] =
        ((total[a][a] - total[0][1]) * free_flux * weight[a] - 1 / surface_alpha(alphas[a])) / unit;
  }
  return result;
}

Network::IncomingGas Network::incoming_gas(double rarefaction) const {
  const Geometry& geometry = gap_.geometry;
  // A sphere's chamber counts as far away, and its resistance as part of the heater's.
  if (geometry.curvature() == 2) return {rarefaction / (1 + rarefaction), wall_resistance_, 0};

  const double length = geometry.conduction_length();
  const double area_ratio = geometry.area_ratio();
  Geometry nearby = geometry;
  nearby.r_cold = geometry.r_hot + 1 / (rarefaction / length + 1 / geometry.gap());
  return {.local = std::lerp(1 - nearby.conduction_length() / length, 1.0, area_ratio),
          .wall = wall_resistance_ * std::lerp(nearby.gap() / geometry.gap(), 1.0, area_ratio),
          .area_ratio = area_ratio};
}

double Network::conductance(const GasResistance& resistance, const PerSpecies<double>& alphas,
                            double pressure) const {
  const double cold_rarefaction = pressure * real_.rarefaction_per_pressure;
  const IncomingGas around = incoming_gas(cold_rarefaction);
  const double shape = flat_plate_factor(gap_.geometry, rarefaction(pressure));
  // Takes the gas's part back from the mean conductivity to that at T_C, and leaves the wall's as it is.
  const double unit = (shape * cold_rarefaction + around.wall) *
                      (1 + (wall_resistance_ - around.wall) / (rarefaction(pressure) + around.wall));
  double branches = 0;
  for (std::size_t a = 0; a < gas_.count; ++a) {
    const double alpha = surface_alpha(alphas[a]);
    branches += real_.weight[a] * alpha / (1 + alpha * unit * resistance.own[a]);
  }
  const double linear = branches / (1 + branches * unit * resistance.shared);
  return real_.free_conductance * linear / warm_gas_factor(linear, alphas, around);
}

// The total resistance at a finite ΔT over the linear one, from the shares of the two surfaces and the gas.
// In a dense gas, the gas next to the heater is warmer than that at the wall by its own share of ΔT: that
// thins the flux of molecules on the heater, as T^−½, and sets the range of κ. In a thin gas the molecules
// arrive cold from afar, and those that collide come straight from the heater. `local` goes from the one to
// the other.
double Network::warm_gas_factor(double linear, const PerSpecies<double>& alphas,
                                const IncomingGas& around) const {
  const auto [local, wall, area_ratio] = around;
  double surfaces = 0;
  for (std::size_t a = 0; a < gas_.count; ++a) {
    const double alpha = surface_alpha(alphas[a]);
    surfaces += real_.weight[a] * alpha / (1 + alpha * wall);
  }
  const double gas = surfaces > 0 ? std::max(0.0, 1 - linear / surfaces) : 0;
  const double cold =
      (1 - gas) * (gap_.geometry.like_walls ? 0.5 : area_ratio * (wall_resistance_ + 0.5) * surfaces);
  const double hot = 1 - gas - cold;

  const double coolest = 1 + warming_ * local * cold;
  const double warmest = 1 + warming_ * (1 - local * hot);
  const double conductivity =
      std::pow(coolest, exponent_) * mean_conductivity_ratio(exponent_, warmest / coolest - 1);
  return cold + hot * std::sqrt(1 + warming_ * local * gas) + gas / conductivity;
}

}  // namespace knudsen::kinetic
