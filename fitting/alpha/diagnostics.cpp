#include "fitting/alpha/diagnostics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "fitting/alpha/gas_resistance.hpp"
#include "fitting/alpha/mixture_wall.hpp"
#include "physics/convection/chamber.hpp"
#include "physics/flux/heat_flux.hpp"
#include "physics/gas/gas_properties.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

using Warnings = std::vector<std::string>;

/// "point 3" or "points 3, 7 and 2 more"
std::string name_points(const std::vector<int>& indices) {
  constexpr std::size_t most_named = 10;
  std::vector<std::string> names;
  for (const int index : indices) {
    if (names.size() < most_named) names.push_back(std::to_string(index));
  }
  const std::size_t more = indices.size() - names.size();
  return fmt::format("point{} {}{}", indices.size() == 1 ? "" : "s", join(names, ", "),
                     more > 0 ? fmt::format(" and {} more", more) : "");
}

const FittedPoint& highest_point(const AlphaFit& fit) {
  return *std::max_element(fit.points.begin(), fit.points.end(),
                           [](const auto& a, const auto& b) { return a.model.p < b.model.p; });
}

/// Whether the points scatter about the fit by more than their measured uncertainties allow.
bool scatters_in_excess(const AlphaFit& fit) {
  // Slow drifts that no averaging window can see always show a little in very precise points, and do no harm.
  const double tolerable_chi2 = fit.u_alpha > 5e-4 * fit.alpha ? 4 : 35;
  return fit.weights == Weights::measured && fit.chi2_reduced > tolerable_chi2 &&
         chi_squared_survival(fit.chi2_reduced * fit.dof, fit.dof) < 1e-3;
}

std::string gas_resistance_warning(const Estimate& factor, const AlphaFit& fit) {
  const bool more = factor.value > 1;
  return fmt::format(
      "gas resistance: the points bend {} times as much as the 1/q law gives for this gas and heater, so {}. "
      "Likely causes: a {} gas than stated (swapped controllers or cylinders, {}), {}, a wrong heater "
      "temperature, bath temperature or shunt, or the manometer's transpiration correction",
      factor.u < 0.005 ? fmt::format("{:.2f}", factor.value)
                       : fmt::format("{:.2f} ± {:.2f}", factor.value, factor.u),
      fit.gas_resistance
          ? "α may be far off"
          : "the model does not describe the points, leaves systematic residuals, and may put α far off",
      more ? "heavier" : "lighter",
      more && fit.conditions.gas.size() == 1 ? "an air leak" : "a wrong composition",
      more ? "too large a heater area (a diameter typed as the radius)" : "a wrong heater area or radius");
}

/// A wrong resistance also shows as a bend, as outliers at the ends and as scatter, so it speaks for them
/// all.
void warn_of_residuals(const FitData& data, const AlphaFit& fit, const FitOptions& options,
                       Warnings& warnings) {
  const ResidualFindings findings = test_residuals(data, fit);
  if (const auto factor = implausible_resistance(data, fit, options, findings)) {
    warnings.push_back(gas_resistance_warning(*factor, fit));
    if (!fit.gas_resistance) return;
  }
  const std::size_t first = warnings.size();
  if (findings.bend || findings.offset) {
    const Model rival =
        options.model == Model::sherman && kinetic_model_covers(data.gas) ? Model::kinetic : Model::sherman;
    const std::string other_model =
        rival == options.model ? "" : fmt::format("--model {} or ", model_label(rival));
    warnings.push_back(fmt::format(
        "systematic residuals: {} (false-alarm rate {:g} %), so u_alpha understates the error; {}",
        findings.bend ? "the points bend away from the model" : "the points miss the origin",
        100 * false_alarm_rate,
        findings.bend ? "compare " + other_model +
                            "a lower --p-max, and check the composition, the manometer "
                            "and the heater's area (a diameter typed as the radius)"
                      : "check the manometer's zero and the vacuum power, or use --fit-baseline"));
  }
  for (const std::size_t outlier : findings.outliers) {
    const FittedPoint& point = fit.points[outlier];
    warnings.push_back(fmt::format(
        "outlier: point {} at {:.3g} Pa has q = {:.4g} W/m² where the fit gives {:.4g}; {}",
        data.points[point.position].index, point.model.p, point.q, point.fitted,
        options.robust ? "--robust limits its influence" : "exclude it if you know why, or use --robust"));
  }
  if (findings.hysteresis) {
    warnings.emplace_back(
        "hysteresis: points approached from above and from below disagree; let each step "
        "settle longer, and look for drift or a changing surface");
  }
  if (!scatters_in_excess(fit)) return;
  const std::string misfit = fmt::format(
      "the model does not describe the points, which scatter {:.1f} times more than their uncertainties "
      "(χ²_red = {:.0f})",
      std::sqrt(fit.chi2_reduced), fit.chi2_reduced);
  if (warnings.size() > first) {
    warnings[first] += "; as it is, " + misfit;
    return;
  }
  warnings.push_back(fmt::format(
      "excess scatter: {}; α may be off by much more than u_alpha, so look at the residuals, and check the "
      "heater's size, the gas, the manometer's zero, and whether the surface drifts",
      misfit));
}

void warn_of_weights(const FitData& data, const AlphaFit& fit, const FitOptions& options,
                     Warnings& warnings) {
  const auto has_uncertainty = [&](const FittedPoint& point) {
    return data.points[point.position].has_uncertainty();
  };
  if (options.weights == Weights::automatic && fit.weights == Weights::none &&
      std::any_of(fit.points.begin(), fit.points.end(), has_uncertainty)) {
    warnings.emplace_back("unweighted: only some points carry an uncertainty, so none is used");
  }
  if (fit.weights != Weights::measured && fit.dof < 2) {
    warnings.emplace_back("few points: with one degree of freedom, u_alpha is little more than a guess");
  }
}

void warn_of_unsettled(const FitData& data, const AlphaFit& fit, Warnings& warnings) {
  std::vector<int> unsettled;
  for (const FittedPoint& fitted : fit.points) {
    if (!data.points[fitted.position].settled) unsettled.push_back(data.points[fitted.position].index);
  }
  if (unsettled.empty()) return;
  warnings.push_back(
      fmt::format("unsettled: the fit includes {}, taken before the rig had settled; see "
                  "knudsen exclude",
                  name_points(unsettled)));
}

/// The share of the free-molecular flux that collisions may take away before a model is in doubt.
double tolerable_loss(Model model) {
  if (model == Model::free_molecular) return 0.02;  // which it ignores
  return model == Model::sherman ? 0.2 : 0.75;      // beyond that, q hardly depends on α
}

/// q_FM / q_C at the highest pressure.
double collision_excess(const AlphaFit& fit) {
  const PointModel& top = highest_point(fit).model;
  const double inverse_q_c = top.inverse_q_c > 0 ? top.inverse_q_c : 1 / continuum_flux(fit.conditions);
  return seen_alpha(fit.alpha, top.wall) * top.slope * top.p * inverse_q_c;
}

void warn_of_regime(const AlphaFit& fit, const FitOptions& options, Warnings& warnings) {
  const PointModel& top = highest_point(fit).model;
  const double excess = collision_excess(fit);
  const double limit = tolerable_loss(options.model);
  if (excess / (1 + excess) <= limit) return;
  warnings.push_back(fmt::format(
      "far from the free-molecular regime: at {:.3g} Pa collisions take {:.0f} % off the flux, too much for "
      "the {} model; use --p-max {:.2g}{}",
      top.p, 100 * excess / (1 + excess), model_label(options.model),
      0.95 * top.p * limit / (1 - limit) / excess,
      options.model == Model::free_molecular                                        ? " or --model 1/q"
      : options.model == Model::sherman && kinetic_model_covers(fit.conditions.gas) ? " or --model kinetic"
                                                                                    : ""));
}

void warn_of_gas(const FitData& data, const AlphaFit& fit, Warnings& warnings) {
  for (const double temperature : {fit.conditions.t_cold, fit.conditions.t_hot}) {
    for (const std::string& warning : temperature_warnings(fit.conditions.gas, temperature)) {
      append_warnings(warnings, {"gas data: " + warning});
    }
  }
  // A dense or convecting gas is a continuum, and ruling that out spares the mixture's transport properties.
  if (collision_excess(fit) < seen_alpha(fit.alpha, highest_point(fit).model.wall)) return;
  for (const std::string& warning :
       density_warnings(fit.conditions.gas, fit.conditions.t_cold, highest_point(fit).model.p)) {
    warnings.push_back("gas data: " + warning);
  }
  const double onset = convection_onset_pressure(fit.conditions);
  std::vector<int> convecting;
  for (const FittedPoint& point : fit.points) {
    if (point.model.p >= onset) convecting.push_back(data.points[point.position].index);
  }
  if (convecting.empty()) return;
  warnings.push_back(
      fmt::format("convection: it adds to the flux from {:.3g} Pa up, which takes in {}; no "
                  "model here allows for it, so use --p-max",
                  onset, name_points(convecting)));
}

}  // namespace

std::vector<std::string> diagnose(const FitData& data, const AlphaFit& fit, const FitOptions& options) {
  Warnings warnings;
  if (fit.alpha > 1) {
    warnings.push_back(
        fmt::format("alpha above 1: no surface gives {:.4g}; the usual causes are too small an "
                    "area, wrong units of p or q, and a wrong gas or temperature",
                    fit.alpha));
  }
  warn_of_residuals(data, fit, options, warnings);
  warn_of_weights(data, fit, options, warnings);
  warn_of_unsettled(data, fit, warnings);
  warn_of_regime(fit, options, warnings);
  warn_of_gas(data, fit, warnings);
  if (options.model == Model::kinetic && !data.geometry.shape_stated) {
    warnings.emplace_back(
        "heater shape: none is stated, so the kinetic model takes a true sphere, which makes a flat heater's "
        "α up to several percent too low; give --geometry flat with its --size, or --geometry sphere");
  }
  const bool wall = wall_needs_alpha_ratio(data.geometry, options.alpha_wall);
  if ((wall || options.model == Model::kinetic) && !knows_alpha_ratio(data.gas, options)) {
    warnings.push_back(
        fmt::format("equal alphas assumed: {} needs the ratio of the species' α, which can move the result "
                    "by {}; fit the pure gases' runs along with this one, or give their values with --alpha",
                    wall ? "a cold wall that accommodates only partly" : "the kinetic model",
                    wall ? "10 % or more between plates" : "some tenths of a percent"));
  }
  return warnings;
}

std::optional<double> model_bias(const FitData& data, const AlphaFit& fit, FitOptions options) {
  if (!kinetic_model_covers(fit.conditions.gas)) return std::nullopt;
  options.model = Model::kinetic;
  const auto kinetic = running_alpha(data, options);
  if (!kinetic) return std::nullopt;
  return fit.alpha - kinetic->value;
}

std::optional<std::string> model_bias_warning(double alpha, double bias, double u) {
  if (std::abs(bias) <= std::max(0.01 * alpha, u)) return std::nullopt;
  return fmt::format(
      "model bias: the 1/q law makes α {:.1f} % too {} here, which its uncertainty does "
      "not cover; --model kinetic gives {:.4f}",
      100 * std::abs(bias) / (alpha - bias), bias > 0 ? "high" : "low", alpha - bias);
}

bool knows_alpha_ratio(const Composition& gas, const FitOptions& options) {
  return gas.size() == 1 || std::all_of(gas.begin(), gas.end(), [&](const Component& component) {
           return options.pure_alphas.contains(component.species->name);
         });
}

std::optional<std::string> monte_carlo_warning(const Budget& budget, const MonteCarlo& trials) {
  if (trials.failed > 0) {
    return fmt::format("Monte Carlo: {} of {} trials have no solution, so neither interval can be trusted",
                       trials.failed, trials.trials);
  }
  const double noise = 1 / std::sqrt(2 * static_cast<double>(trials.trials));  // of a standard deviation
  if (std::abs(trials.u - budget.u_total) <= (0.05 + 3 * noise) * budget.u_total + 1e-9) return std::nullopt;
  return fmt::format(
      "Monte Carlo: it gives {:.2g} where the budget gives {:.2g}, so α is not linear in its "
      "inputs; quote the Monte Carlo interval",
      trials.u, budget.u_total);
}

}  // namespace knudsen
