#include "physics/kinetic/kinetic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/error.hpp"
#include "physics/kinetic/resistance_table.hpp"

namespace knudsen {
namespace {

using SpeciesAlphas = kinetic::PerSpecies<double>;

kinetic::Network checked_network(const Conditions& conditions) {
  validate(conditions);
  require_kinetic_gas(conditions.gas);
  return kinetic::Network(conditions);
}

SpeciesAlphas checked_alphas(const Composition& gas, std::span<const double> alphas) {
  if (alphas.size() != gas.size())
    throw std::invalid_argument("the kinetic model needs one α for each component");
  return {alphas.front(), alphas.back()};
}

/// How far a fraction may stray from that of its table, which holds q within 0.1 %.
constexpr double table_fraction_reach = 0.02;

/// Snaps the fractions to a coarse grid, so that stray compositions need few tables between them.
Conditions with_coarse_fractions(Conditions conditions) {
  if (conditions.gas.size() == 2) {
    const double cell = std::floor(conditions.gas[1].fraction / table_fraction_reach);
    conditions.gas[1].fraction = std::min((cell + 0.5) * table_fraction_reach, 1 - table_fraction_reach / 2);
    conditions.gas[0].fraction = 1 - conditions.gas[1].fraction;
  }
  return conditions;
}

/// The polyatomic species' share of the free-molecular flux at equal α.
double polyatomic_share(const Conditions& conditions) {
  const std::vector<double> weights = mixing_weights(conditions.gas, conditions.t_cold);
  double share = 0;
  for (std::size_t a = 0; a < weights.size(); ++a)
    share += conditions.gas[a].species->monatomic ? 0 : weights[a];
  return share;
}

/// What a mixture adds at q_FM = q_C, judged by gases whose internal energy no collision exchanges.
constexpr double polyatomic_mixture_error = 0.05;

/// The greatest difference in q from Rykov's model, for N2 and CO2: in a wide chamber, and between plates.
double polyatomic_bound(const Geometry& geometry) {
  return geometry.curvature() == 2 && geometry.area_ratio() < 0.02 ? 0.004 : 0.008;
}

}  // namespace

bool kinetic_model_covers(const Composition& gas) {
  return !gas.empty() && gas.size() <= kinetic::max_species;
}

void require_kinetic_gas(const Composition& gas) {
  if (kinetic_model_covers(gas)) return;
  throw InputError(
      fmt::format("the kinetic model covers one gas or two, and {} has {} components; use --model 1/q",
                  format_composition(gas, 3), gas.size()));
}

double polyatomic_error(const Conditions& conditions, double pressure) {
  const double share = polyatomic_share(conditions);
  if (share == 0 || pressure <= 0) return 0;
  const double rho = free_molecular_slope(conditions) * pressure / continuum_flux(conditions);
  // The rule touches only the gas's resistance, and in a thin gas a quarter of q_FM/q_C covers that.
  const double pure = std::min(rho / 4, polyatomic_bound(conditions.geometry));
  if (conditions.gas.size() == 1) return pure;
  return pure + polyatomic_mixture_error * std::min(1.0, 2 * share) * 4 * rho / ((1 + rho) * (1 + rho));
}

std::optional<std::string> polyatomic_warning(const Conditions& conditions) {
  if (polyatomic_share(conditions) == 0) return std::nullopt;
  const std::string mixture = fmt::format(
      ", and a mixture may be off by up to {:g} % more where q_FM nears q_C", 100 * polyatomic_mixture_error);
  return fmt::format(
      "polyatomic gas: the kinetic model takes the monatomic solution at the same q_FM/q_C, with one α for "
      "all of a molecule's energy; for N2 and CO2 that is within {:g} % in q of a two-temperature model{}",
      100 * polyatomic_bound(conditions.geometry), conditions.gas.size() > 1 ? mixture : "");
}

std::optional<std::string> kinetic_warning(const Conditions& conditions) {
  // Between plates it makes no difference where the wall sends a molecule.
  if (conditions.alpha_wall >= 1 || conditions.geometry.area_ratio() == 1) return std::nullopt;
  return fmt::format(
      "specular wall: with a wall α of {:g}, the kinetic model mirrors the other molecules straight back to "
      "the heater, which only an exactly concentric wall does; the 1/q model scatters them, so the two "
      "differ",
      conditions.alpha_wall);
}

double kinetic_flux(const Conditions& conditions, std::span<const double> alphas, double pressure) {
  const kinetic::Network network = checked_network(conditions);
  const SpeciesAlphas given = checked_alphas(conditions.gas, alphas);
  SpeciesAlphas solved = given;
  for (double& alpha : solved)
    alpha = std::clamp(alpha, kinetic::least_solved_alpha, kinetic::greatest_solved_alpha);

  const double rarefaction = network.rarefaction(pressure);
  const kinetic::LinearProblem problem(network.gas(), network.gap(), network.linear_pressure(rarefaction));
  const auto resistance = network.resistance(problem.solve(solved), solved, rarefaction);
  return network.conductance(resistance, given, pressure) * pressure * (conditions.t_hot - conditions.t_cold);
}

KineticSurrogate::KineticSurrogate(const Conditions& nominal, double max_pressure) : gas_(nominal.gas) {
  const kinetic::Network network = checked_network(nominal);
  table_ = kinetic::ResistanceTable::shared(nominal);
  table_->prepare(network.rarefaction(max_pressure / 100), network.rarefaction(max_pressure));
}

KineticFlux KineticSurrogate::flux(const Conditions& conditions, std::span<const double> alphas,
                                   double pressure) const {
  require_kinetic_gas(conditions.gas);
  const SpeciesAlphas given = checked_alphas(conditions.gas, alphas);
  const kinetic::Network network(conditions);
  const auto table = same_composition(conditions.gas, gas_, table_fraction_reach)
                         ? table_
                         : kinetic::ResistanceTable::shared(with_coarse_fractions(conditions));
  const auto q_over_p = [&](const SpeciesAlphas& trial, double p) {
    return network.conductance(table->at(network.rarefaction(p), trial), trial, p) *
           (conditions.t_hot - conditions.t_cold);
  };

  // The interpolant is smooth and free of noise, so central differences are good to about 1e-9.
  constexpr double step = 1e-5;
  const double slope = q_over_p(given, pressure);
  const double bend = q_over_p(given, pressure * (1 + step)) - q_over_p(given, pressure * (1 - step));
  KineticFlux result{.q = slope * pressure, .by_pressure = slope + bend / (2 * step)};
  for (std::size_t a = 0; a < alphas.size(); ++a) {
    SpeciesAlphas above = given;
    SpeciesAlphas below = given;
    above[a] += step;
    below[a] -= step;
    result.by_alpha[a] = pressure * (q_over_p(above, pressure) - q_over_p(below, pressure)) / (2 * step);
  }
  return result;
}

}  // namespace knudsen
