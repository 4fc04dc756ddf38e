#include "fitting/alpha/alpha.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/alpha/alpha_solver.hpp"
#include "fitting/alpha/mixture_wall.hpp"
#include "fitting/alpha/standard_errors.hpp"
#include "physics/convection/chamber.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

constexpr std::array<std::string_view, 4> weights_names{"auto", "none", "relative", "measured"};

constexpr double huber_threshold = 1.345;  // 95 % efficiency on normal errors

PointModel point_model(const Conditions& conditions, Model model) {
  return {
      .slope = free_molecular_slope(conditions),
      .inverse_q_c = model == Model::free_molecular ? 0 : 1 / continuum_flux(conditions),
      .wall = wall_resistance(conditions.alpha_wall, conditions.geometry),
  };
}

void check_point(const Point& point, const Conditions& conditions) {
  try {
    validate(conditions);
  } catch (const InputError& error) {
    throw InputError(fmt::format("point {}: {}", point.index, error.what()));
  }
}

std::vector<FittedPoint> usable_points(const FitData& data, const FitOptions& options) {
  std::vector<FittedPoint> used;
  used.reserve(data.points.size());
  const Point* modelled = nullptr;  // a table's rows mostly share their conditions, and so their model
  PointModel model;
  for (std::size_t i = 0; i < data.points.size(); ++i) {
    const Point& point = data.points[i];
    if (point.excluded || (options.p_max && point.p > *options.p_max)) continue;
    if (!std::isfinite(point.p) || !std::isfinite(point.q)) {
      throw InputError(fmt::format("point {}: p or q is not a number; exclude it", point.index));
    }
    if (modelled == nullptr || point.t_hot != modelled->t_hot || point.t_cold != modelled->t_cold ||
        point.gas != modelled->gas) {
      const Conditions conditions = point_conditions(data, point, options);
      check_point(point, conditions);
      model = point_model(conditions, options.model);
      modelled = &point;
    }
    model.p = point.p;
    used.push_back({.position = i, .model = model, .q = point.q});
  }
  return used;
}

int parameter_count(const FitOptions& options) {
  return 1 + (options.fit_baseline ? 1 : 0) + (options.fit_resistance ? 1 : 0);
}

void require_enough_points(const FitData& data, const std::vector<FittedPoint>& used,
                           const FitOptions& options) {
  const auto needed = static_cast<std::size_t>(parameter_count(options)) + 1;
  if (used.size() < needed) {
    const std::string left =
        used.size() == data.points.size()
            ? fmt::format("{}", used.size())
            : fmt::format("{} of {} left after exclusions and --p-max", used.size(), data.points.size());
    throw InputError(fmt::format("too few points ({}): a fit of α{}{} needs at least {}", left,
                                 options.fit_baseline ? " and the baseline" : "",
                                 options.fit_resistance ? " and the gas's resistance" : "", needed));
  }
  const double reference = parameter_count(options) > 1 ? used.front().model.p : 0;
  if (std::all_of(used.begin(), used.end(), [&](const auto& point) { return point.model.p == reference; })) {
    throw InputError(fmt::format("every point is at {:g} Pa; the fit needs other pressures", reference));
  }
}

Conditions mean_conditions(const FitData& data, const std::vector<FittedPoint>& used,
                           const FitOptions& options) {
  Conditions mean = point_conditions(data, data.points[used.front().position], options);
  const double share = 1 / static_cast<double>(used.size());
  const Point& first = data.points[used.front().position];
  bool one_gas = true;
  for (const FittedPoint& fitted : used) {
    const Point& point = data.points[fitted.position];
    mean.t_hot += (point.t_hot - first.t_hot) * share;
    mean.t_cold += (point.t_cold - first.t_cold) * share;
    one_gas = one_gas && point.gas == first.gas;
  }
  if (one_gas) return mean;
  std::vector<Composition> gases;
  for (const FittedPoint& fitted : used) {
    const Point& point = data.points[fitted.position];
    gases.push_back(point.gas.empty() ? data.gas : point.gas);
  }
  mean.gas = mean_composition(gases);
  return mean;
}

Weights resolve_weights(const FitData& data, const std::vector<FittedPoint>& used, Weights asked) {
  for (const FittedPoint& fitted : used) {
    const Point& point = data.points[fitted.position];
    if (asked == Weights::relative && point.q <= 0) {
      throw InputError(
          fmt::format("point {} has q = {:g}, but relative weights need q above 0; exclude it "
                      "or use --weights none",
                      point.index, point.q));
    }
    if (asked == Weights::automatic && !point.has_uncertainty()) return Weights::none;
    if (asked == Weights::measured && !point.has_uncertainty()) {
      throw InputError(
          fmt::format("point {} has no uncertainty, which --weights measured needs; use "
                      "--weights none or relative",
                      point.index));
    }
  }
  return asked == Weights::automatic ? Weights::measured : asked;
}

/// From the straight line through the points. It lies below the answer, from where Gauss–Newton
/// climbs the concave model without overshooting.
AlphaSolution first_guess(const std::vector<FittedPoint>& used, bool fit_baseline) {
  std::vector<double> x(used.size());
  std::vector<double> q(used.size());
  double xx = 0;
  double xq = 0;
  for (std::size_t i = 0; i < used.size(); ++i) {
    x[i] = used[i].model.slope * used[i].model.p;
    q[i] = used[i].q;
    xx += x[i] * x[i];
    xq += x[i] * q[i];
  }
  AlphaSolution guess{.alpha = xq / xx};
  if (fit_baseline) {
    const Trend line = fit_trend(x, q);
    guess = {line.slope.value, line.y_mean - line.slope.value * line.x_mean};
  }
  if (!(guess.alpha > 0) || !std::isfinite(guess.alpha)) {
    throw FitError("q does not rise with p, so no α fits; check the columns and the vacuum power");
  }
  return guess;
}

AlphaSolution solve_or_explain(const AlphaFit& fit, bool fit_baseline, AlphaSolution start) {
  if (const auto solution = solve_alpha(fit.points, fit_baseline, start)) return *solution;
  for (const FittedPoint& point : fit.points) {
    if (point.q * point.model.inverse_q_c < 1) continue;
    const bool convects = chamber_flow(fit.conditions, point.model.p).convection_matters;
    throw FitError(fmt::format("no α fits: q = {:.4g} W/m² is above the continuum limit of {:.4g} W/m²; {}",
                               point.q, 1 / point.model.inverse_q_c,
                               convects ? "convection matters at that pressure, so use --p-max"
                                        : "check the units, the area, the gas and the temperatures"));
  }
  throw FitError("no positive α fits these points; check the columns, their units and the vacuum power");
}

/// Ties each point's gain to the kinetic model at the current α.
class KineticGains {
 public:
  KineticGains(const FitData& data, const AlphaFit& fit, const FitOptions& options)
      : surrogate_(fit.conditions, highest_pressure(fit)) {
    for (const FittedPoint& point : fit.points) {
      conditions_.push_back(point_conditions(data, data.points[point.position], options));
      shares_.push_back(split_effective_alpha(conditions_.back(), 1, options.pure_alphas));
    }
  }

  void update(std::vector<FittedPoint>& points, double alpha) const {
    for (std::size_t i = 0; i < points.size(); ++i) {
      PointModel& model = points[i].model;
      if (model.p <= 0) continue;
      std::vector<double> alphas = shares_[i];
      for (double& share : alphas) share *= alpha;
      const KineticFlux kinetic = surrogate_.flux(conditions_[i], alphas, model.p);
      double per_alpha = 0;
      for (std::size_t s = 0; s < alphas.size(); ++s) per_alpha += kinetic.by_alpha.at(s) * shares_[i][s];

      const PointModel::Flux plain =
          PointModel{model.p, model.slope, model.inverse_q_c, model.wall}.at(alpha);
      const double value = kinetic.q / plain.q;
      model.gain = {
          .value = value,
          .alpha = alpha,
          .per_alpha = (per_alpha - value * plain.per_alpha) / plain.q,
          .per_pressure = (kinetic.by_pressure - value * plain.per_pressure) / plain.q,
      };
    }
  }

 private:
  KineticSurrogate surrogate_;
  std::vector<Conditions> conditions_;
  std::vector<std::vector<double>> shares_;
};

void update_walls(const FitData& data, const FitOptions& options, AlphaFit& fit, double alpha) {
  for (FittedPoint& point : fit.points) {
    const Conditions conditions = point_conditions(data, data.points[point.position], options);
    point.model.wall = mixture_wall(conditions, alpha, options.pure_alphas);
  }
}

void update_sigmas(const FitData& data, AlphaFit& fit, double alpha) {
  for (FittedPoint& fitted : fit.points) {
    const Point& point = data.points[fitted.position];
    if (fit.weights == Weights::relative) fitted.sigma = point.q;
    if (fit.weights != Weights::measured) continue;
    const double from_p = fitted.model.at(alpha).per_pressure * point.u_p.value_or(0);
    fitted.sigma = std::sqrt(point.u_q.value_or(0) * point.u_q.value_or(0) + from_p * from_p);
  }
}

void update_fitted(std::vector<FittedPoint>& points, const AlphaSolution& solution) {
  for (FittedPoint& point : points) {
    point.model.resistance = solution.resistance.value_or(1);
    point.fitted = point.model.flux(solution.alpha) + solution.baseline;
  }
}

/// Of residual/σ, by the median, but never less than the points' own uncertainties or rounding.
double robust_spread(const AlphaFit& fit) {
  std::vector<double> residuals;
  double least = fit.weights == Weights::measured ? 1 : 0;
  for (const FittedPoint& point : fit.points) {
    residuals.push_back(point.residual() / point.sigma);
    least = std::max(least, 1e-9 * std::abs(point.q) / point.sigma);
  }
  return std::max(least, robust_deviation(residuals));
}

void update_robust_weights(std::vector<FittedPoint>& points, double spread) {
  for (FittedPoint& point : points) {
    const double size = std::abs(point.residual()) / point.sigma;
    point.robust_weight = size > huber_threshold * spread ? huber_threshold * spread / size : 1;
  }
}

/// Measured σ, robust weights, kinetic gains and a mixture's wall all depend on α, so they are renewed until
/// it stands.
AlphaSolution settle_alpha(const FitData& data, const FitOptions& options, AlphaFit& fit) {
  constexpr int most_rounds = 500;
  constexpr int spread_rounds = 100;  // a median can alternate between two points for ever
  AlphaSolution solution = first_guess(fit.points, options.fit_baseline);
  if (options.fit_resistance) solution.resistance = 0;  // as the straight line has it
  update_sigmas(data, fit, solution.alpha);
  solution = solve_or_explain(fit, options.fit_baseline, solution);
  update_fitted(fit.points, solution);
  const bool walls =
      fit.conditions.gas.size() > 1 && wall_needs_alpha_ratio(data.geometry, options.alpha_wall);
  if (fit.weights != Weights::measured && !options.robust && options.model != Model::kinetic && !walls) {
    return solution;
  }

  std::optional<KineticGains> kinetic;
  if (options.model == Model::kinetic) kinetic.emplace(data, fit, options);
  double spread = 0;
  for (int round = 0; round < most_rounds; ++round) {
    if (walls) update_walls(data, options, fit, solution.alpha);
    if (kinetic) kinetic->update(fit.points, solution.alpha);
    update_sigmas(data, fit, solution.alpha);
    if (options.robust) {
      if (round < spread_rounds) spread = robust_spread(fit);
      update_robust_weights(fit.points, spread);
    }
    const double before = solution.alpha;
    solution = solve_or_explain(fit, options.fit_baseline, solution);
    update_fitted(fit.points, solution);
    if (std::abs(solution.alpha - before) <= 1e-8 * before) return solution;
  }
  throw FitError("the fit does not converge; try --weights none, without --robust, or a lower --p-max");
}

}  // namespace

std::string_view weights_name(Weights weights) { return weights_names.at(static_cast<std::size_t>(weights)); }

Weights parse_weights(std::string_view name) {
  const auto* found = std::find(weights_names.begin(), weights_names.end(), name);
  if (found == weights_names.end()) {
    throw InputError(fmt::format("\"{}\" is not one of auto, none, relative and measured", printable(name)));
  }
  return static_cast<Weights>(found - weights_names.begin());
}

Conditions point_conditions(const FitData& data, const Point& point, const FitOptions& options) {
  return {point.gas.empty() ? data.gas : point.gas,
          point.t_hot,
          point.t_cold,
          data.geometry,
          options.alpha_wall,
          options.conductivity};
}

AlphaFit fit_alpha(const FitData& data, const FitOptions& options) {
  AlphaFit fit;
  fit.model = options.model;
  fit.points = usable_points(data, options);
  require_enough_points(data, fit.points, options);
  fit.conditions = mean_conditions(data, fit.points, options);
  if (options.fit_resistance && options.model == Model::free_molecular) {
    throw InputError("--fit-resistance needs a model with collisions; use --model 1/q or kinetic");
  }
  if (options.model == Model::kinetic) require_kinetic_gas(fit.conditions.gas);
  fit.weights = resolve_weights(data, fit.points, options.weights);
  fit.dof = static_cast<int>(fit.points.size()) - parameter_count(options);
  const AlphaSolution solution = settle_alpha(data, options, fit);
  fit.alpha = solution.alpha;
  add_standard_errors(fit, solution, options.fit_baseline);
  return fit;
}

std::optional<AlphaFit> try_fit_alpha(const FitData& data, const FitOptions& options) {
  try {
    return fit_alpha(data, options);
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const FitError&) {
    return std::nullopt;
  }
}

std::optional<Estimate> running_alpha(const FitData& data, const FitOptions& options) {
  const auto fit = try_fit_alpha(data, options);
  return fit ? std::optional(Estimate{fit->alpha, fit->u_alpha}) : std::nullopt;
}

std::vector<double> fitted_curve(const AlphaFit& fit, const FitOptions& options,
                                 const std::vector<double>& pressures) {
  std::vector<double> curve;
  if (pressures.empty()) return curve;
  const double baseline = fit.baseline ? fit.baseline->value : 0;
  const double resistance = fit.gas_resistance ? fit.gas_resistance->value : 1;
  std::optional<KineticSurrogate> surrogate;
  if (options.model == Model::kinetic) {
    surrogate.emplace(fit.conditions, *std::max_element(pressures.begin(), pressures.end()));
  }
  const auto alphas = split_effective_alpha(fit.conditions, fit.alpha, options.pure_alphas);
  PointModel plain = point_model(fit.conditions, options.model);
  plain.wall = mixture_wall(fit.conditions, fit.alpha, options.pure_alphas);
  for (const double p : pressures) {
    PointModel model = plain;
    model.p = p;
    if (surrogate && p > 0)
      model.gain.value = surrogate->flux(fit.conditions, alphas, p).q / model.flux(fit.alpha);
    curve.push_back(model.flux(fit.alpha, p, resistance) + baseline);
  }
  return curve;
}

double highest_pressure(const AlphaFit& fit) {
  double highest = 0;
  for (const FittedPoint& point : fit.points) highest = std::max(highest, point.model.p);
  return highest;
}

double scatter_dof(const AlphaFit& fit) {
  return fit.weights == Weights::measured && fit.scale == 1 ? known_dof : fit.dof;
}

}  // namespace knudsen
