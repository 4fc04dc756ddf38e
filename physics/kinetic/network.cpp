#include "physics/kinetic/network.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen::kinetic {

Network::Network(const ModelGas& gas, const Gap& gap)
    : gas_(gas),
      gap_(gap),
      wall_resistance_(1 / gap.alpha_wall - 1),
      free_conductance_(free_conductance(gas, 0) + free_conductance(gas, 1)),
      weight_{free_conductance(gas, 0) / free_conductance_, free_conductance(gas, 1) / free_conductance_},
      rarefaction_per_pressure_(free_conductance_ /
                                continuum_conductance(model_conductivity(gas), gap.r_hot, gap.r_cold)) {}

Network::Network(const Conditions& conditions)
    : Network(model_gas(conditions.gas, conditions.t_cold),
              {conditions.geometry.r_hot, conditions.geometry.r_cold, conditions.alpha_wall}) {
  warming_ = conditions.t_hot / conditions.t_cold - 1;
  const double tau = 1 + std::max(warming_, 0.01);
  const double warm = model_conductivity(model_gas(conditions.gas, tau * conditions.t_cold));
  exponent_ = std::log(warm / model_conductivity(gas_)) / std::log(tau);
}

double Network::rarefaction(double pressure) const {
  // A specular wall returns molecules to the heater until the first collisions, anywhere, scatter them.
  const double least = wall_resistance_ > 0 ? 1e-6 : 1e-3;
  return std::clamp(pressure * rarefaction_per_pressure_ / mean_conductivity_ratio(exponent_, warming_),
                    least, 1e4);
}

double Network::linear_pressure(double rarefaction) const { return rarefaction / rarefaction_per_pressure_; }

// The unit is the gap's resistance, which is the outer wall's in free flight and the continuum's in a dense
// gas.
GasResistance Network::resistance(const LinearSolution& solution, const PerSpecies<double>& alphas,
                                  double rarefaction) const {
  PairMatrix conductance = solution.conductance;
  // The two are equal by reciprocity, but a trace species' own flux has far less rounding error.
  conductance[0][1] = conductance[1][0] = weight_[0] < weight_[1] ? conductance[0][1] : conductance[1][0];
  const PairMatrix total = inverse(conductance, gas_.count);
  const double free_flux = free_conductance_ * linear_pressure(rarefaction);
  const double unit = rarefaction + wall_resistance_;
  GasResistance result{.shared = total[0][1] * free_flux / unit};
  for (std::size_t a = 0; a < gas_.count; ++a) {
    result.own[a] = ((total[a][a] - total[0][1]) * free_flux * weight_[a] - 1 / alphas[a]) / unit;
  }
  return result;
}

double Network::conductance(const GasResistance& resistance, const PerSpecies<double>& alphas,
                            double pressure) const {
  const double cold_rarefaction = pressure * rarefaction_per_pressure_;
  const double unit = cold_rarefaction + wall_resistance_;
  double branches = 0;
  double free_flight = 0;
  for (std::size_t a = 0; a < gas_.count; ++a) {
    branches += weight_[a] * alphas[a] / (1 + alphas[a] * unit * resistance.own[a]);
    free_flight += weight_[a] * alphas[a] / (1 + alphas[a] * wall_resistance_);
  }
  const double linear = branches / (1 + branches * unit * resistance.shared);
  const double gas_share = free_flight > 0 ? std::max(0.0, 1 - linear / free_flight) : 0;
  return free_conductance_ * linear / warm_gas_factor(gas_share, cold_rarefaction);
}

// The total resistance at a finite ΔT over the linear one. In a dense gas, the gas next to the heater is
// warmer than T_C by the gas's share of ΔT: that thins the flux of molecules on the heater, as T^−½, and is
// the upper end of the range of κ. In a thin gas the molecules arrive cold from afar, and those that collide
// come straight from the heater. One conduction length from the heater, ρ/(1 + ρ) of the warming remains.
double Network::warm_gas_factor(double gas_share, double rarefaction) const {
  const double local = rarefaction / (1 + rarefaction);
  const double surface_share = 1 - gas_share;
  return surface_share * std::sqrt(1 + warming_ * local * gas_share) +
         gas_share / mean_conductivity_ratio(exponent_, warming_ * (1 - local * surface_share));
}

}  // namespace knudsen::kinetic
