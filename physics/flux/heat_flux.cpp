#include "physics/flux/heat_flux.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// χ v̄ (γ+1)/(γ−1): what one component carries. Speeds are averaged, never masses.
double free_molecular_share(const Component& component, double temperature) {
  const double gamma = heat_capacity_ratio(*component.species, temperature);
  return component.fraction * mean_speed(*component.species, temperature) * (gamma + 1) / (gamma - 1);
}

double total_free_molecular_share(const Composition& gas, double temperature) {
  double total = 0;
  for (const auto& component : gas) total += free_molecular_share(component, temperature);
  return total;
}

}  // namespace

std::string_view model_name(Model model) {
  switch (model) {
    case Model::free_molecular:
      return "free-molecular";
    case Model::kinetic:
      return "kinetic";
    default:
      return "sherman";
  }
}

std::string_view model_label(std::string_view name) {
  return name == model_name(Model::sherman) ? "1/q" : name;
}

std::string_view model_label(Model model) { return model_label(model_name(model)); }

Model parse_model(std::string_view name) {
  for (const Model model : {Model::sherman, Model::free_molecular, Model::kinetic}) {
    if (equal_ignoring_case(name, model_name(model)) || equal_ignoring_case(name, model_label(model)))
      return model;
  }
  throw InputError(
      fmt::format("\"{}\" is not a model; choose 1/q, free-molecular or kinetic", printable(name)));
}

void validate(const Conditions& conditions) {
  validate(conditions.geometry);
  if (conditions.gas.empty()) throw InputError("no gas is given; name one with --gas");
  if (!(conditions.t_cold > 0 && conditions.t_hot > conditions.t_cold)) {
    throw InputError(
        fmt::format("T_H (--t-hot) is {:g} K and T_C (--t-cold) {:g} K; the heater must be hotter than the "
                    "wall, and both above 0 K",
                    conditions.t_hot, conditions.t_cold));
  }
  if (!(conditions.alpha_wall > 0 && conditions.alpha_wall <= 1)) {
    throw InputError(fmt::format("the wall's α (--alpha-wall) is {:g}; it must be above 0 and at most 1",
                                 conditions.alpha_wall));
  }
}

double free_molecular_slope(const Conditions& conditions) {
  const double t_cold = conditions.t_cold;
  return (conditions.t_hot - t_cold) / (8 * t_cold) * total_free_molecular_share(conditions.gas, t_cold);
}

double continuum_flux(const Conditions& conditions) {
  const PowerLaw kappa = conductivity_power_law(conditions.gas, conditions.conductivity);
  const double difference = conditions.t_hot - conditions.t_cold;
  const double integral_of_kappa = kappa.at(conditions.t_cold) * difference *
                                   mean_conductivity_ratio(kappa.exponent, difference / conditions.t_cold);
  return integral_of_kappa / conditions.geometry.conduction_length();
}

WallResistance wall_resistance(double alpha_wall, const Geometry& geometry) {
  const double ratio = geometry.area_ratio();
  if (geometry.like_walls) return {.fixed = -ratio, .alike = ratio};
  return {.fixed = ratio * (1 / alpha_wall - 1)};
}

std::vector<double> mixing_weights(const Composition& gas, double temperature) {
  const double total = total_free_molecular_share(gas, temperature);
  std::vector<double> weights;
  for (const auto& component : gas) weights.push_back(free_molecular_share(component, temperature) / total);
  return weights;
}

std::vector<double> component_alphas(const Composition& gas, const SpeciesValues& alphas) {
  std::vector<double> ordered;
  for (const auto& component : gas) {
    const auto alpha = alphas.find(component.species->name);
    if (alpha == alphas.end()) {
      throw InputError(
          fmt::format("no α is given for {0}; add it, as in --alpha {0}=0.5", component.species->name));
    }
    ordered.push_back(alpha->second);
  }
  return ordered;
}

double mixture_alpha(const Composition& gas, const SpeciesValues& alphas, double temperature) {
  const auto weights = mixing_weights(gas, temperature);
  const auto ordered = component_alphas(gas, alphas);
  double alpha = 0;
  for (std::size_t i = 0; i < gas.size(); ++i) alpha += weights[i] * ordered[i];
  return alpha;
}

std::vector<double> split_effective_alpha(const Conditions& conditions, double effective,
                                          const SpeciesValues& pure) {
  const Composition& gas = conditions.gas;
  const bool known = std::all_of(gas.begin(), gas.end(), [&](const Component& part) {
    const auto found = pure.find(part.species->name);
    return found != pure.end() && found->second > 0;
  });
  std::vector<double> alphas(gas.size(), effective);
  if (!known) return alphas;
  const double scale = effective / mixture_alpha(gas, pure, conditions.t_cold);
  alphas = component_alphas(gas, pure);
  for (double& alpha : alphas) alpha *= scale;
  return alphas;
}

double most_probable_speed(const Composition& gas, double temperature) {
  return std::sqrt(2 * gas_constant * temperature / molar_mass(gas));
}

double rarefaction(const Composition& gas, double temperature, double pressure, double length) {
  return length * pressure / (wilke_viscosity(gas, temperature) * most_probable_speed(gas, temperature));
}

double dimensionless_flux(const Conditions& conditions, double pressure, double q) {
  const double v0 = most_probable_speed(conditions.gas, conditions.t_cold);
  return q * conditions.t_cold / (pressure * v0 * (conditions.t_hot - conditions.t_cold));
}

}  // namespace knudsen
