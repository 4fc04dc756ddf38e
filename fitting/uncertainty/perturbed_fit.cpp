#include "fitting/uncertainty/perturbed_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "fitting/alpha/alpha_solver.hpp"
#include "model/setup/geometry_change.hpp"
#include "physics/flux/wire_ends.hpp"
#include "physics/kinetic/model_error.hpp"

namespace knudsen {
namespace {

constexpr std::array condition_sources{Source::t_hot,  Source::t_cold, Source::r_hot,
                                       Source::r_cold, Source::gap,    Source::composition};

/// A wire's area goes with its radius and length. A sphere only stands for a heater, so its area stays.
Geometry with_errors(Geometry geometry, const BySource<double>& e) {
  const bool area_follows = geometry.curvature() == 1 && !geometry_statement(geometry).area;
  if (area_follows) {
    geometry.area *=
        (1 + e[Source::r_hot] / geometry.r_hot) * (1 + e[Source::length] / geometry.length.value_or(1));
  }
  geometry.area += e[Source::area];
  geometry.r_hot += e[Source::r_hot];
  geometry.r_cold += e[Source::r_cold] + e[Source::gap];
  if (geometry.length) *geometry.length += e[Source::length];
  if (geometry.wire_conductivity) *geometry.wire_conductivity *= 1 + e[Source::wire_conductivity];
  return geometry;
}

Conditions with_error(Conditions conditions, Source source, double error) {
  if (source == Source::t_hot) conditions.t_hot += error;
  if (source == Source::t_cold) conditions.t_cold += error;
  BySource<double> errors{};
  errors[source] = error;
  conditions.geometry = with_errors(conditions.geometry, errors);
  if (source == Source::composition) conditions.gas = shifted_composition(conditions.gas, error);
  return conditions;
}

/// What an input's uncertainty must stay well below.
double source_size(Source source, const FitData& data, const AlphaFit& fit) {
  const Geometry& geometry = data.geometry;
  switch (source) {
    case Source::pressure_zero:
      return highest_pressure(fit);
    case Source::vacuum_power:
      return std::ranges::max_element(fit.points, {}, &FittedPoint::fitted)->fitted * geometry.area;
    case Source::t_hot:
    case Source::t_cold:
      return fit.conditions.t_hot - fit.conditions.t_cold;
    case Source::area:
      return geometry.area;
    case Source::r_hot:
      return geometry.r_hot;
    case Source::r_cold:
      return geometry.r_cold;
    case Source::gap:
      return geometry.gap();
    case Source::length:
      return geometry.length.value_or(1);
    case Source::transpiration:
      return 4;  // so that twice the whole correction may be in doubt
    default:
      return 1;
  }
}

/// The mean, over the points used, of an uncertainty that the reduction gave them.
std::optional<double> reduction_uncertainty(const FitData& data, const AlphaFit& fit,
                                            std::optional<double> Point::*member) {
  std::vector<double> values;
  for (const FittedPoint& point : fit.points) {
    if (const auto& value = data.points[point.position].*member) values.push_back(*value);
  }
  return values.empty() ? std::nullopt : std::optional(mean(values));
}

void add_in_quadrature(std::optional<double>& total, std::optional<double> part) {
  if (part) total = std::hypot(total.value_or(0), *part);
}

BySource<std::optional<double>> resolve_uncertainties(const FitData& data, const AlphaFit& fit,
                                                      const BudgetInputs& inputs) {
  BySource<std::optional<double>> u{};
  for (const auto& [source, stated] : inputs.stated) {
    if (!source_applies(source, data.geometry)) continue;
    const SourceInfo& info = source_info(source);
    const bool needs_area = source == Source::vacuum_power || (source == Source::area && !stated.share);
    if (needs_area) require_known_area(data.geometry);
    const double size = source_size(source, data, fit);
    const double value = stated.share && info.dimension != Dimension::ratio ? stated.u * size : stated.u;
    if (!(value >= 0) || value > size / 2) {
      throw InputError(
          fmt::format("the uncertainty of {} ({}) is {}, but must lie between 0 and {}; check "
                      "its unit, or write a share with %",
                      info.label, info.flag, format_input(source, value), format_input(source, size / 2)));
    }
    u[source] = value;
  }
  add_in_quadrature(u[Source::pressure_zero], reduction_uncertainty(data, fit, &Point::u_zero));
  add_in_quadrature(u[Source::vacuum_power], reduction_uncertainty(data, fit, &Point::u_baseline));
  if (!u[Source::composition]) u[Source::composition] = reduction_uncertainty(data, fit, &Point::u_fraction);
  // A share of no correction would read as a perfect one.
  const bool corrected = std::any_of(fit.points.begin(), fit.points.end(), [&](const FittedPoint& point) {
    return data.points[point.position].transpiration != 1;
  });
  if (!corrected) u[Source::transpiration].reset();
  if (fit.model == Model::kinetic) {
    u[Source::model] = kinetic_model_error(fit.conditions, fit.alpha, highest_pressure(fit));
  }
  return u;
}

}  // namespace

PerturbedFit::PerturbedFit(const FitData& data, const AlphaFit& fit, const BudgetInputs& inputs)
    : fit_(fit), kelvin_per_log_resistance_(inputs.kelvin_per_log_resistance) {
  u_ = resolve_uncertainties(data, fit, inputs);  // as an initialiser, this crashes GCC 12 at -O2
  for (FittedPoint& fitted : fit_.points) {
    const Point& point = data.points[fitted.position];
    const double greatest = u_[Source::model].value_or(0);
    facts_.push_back({point.t_hot - point.t_cold, point.transpiration, point.baseline,
                      greatest > 0 ? kinetic_model_error(fit.conditions, fit.alpha, point.p) / greatest : 0});
    fitted.robust_weight = 1;  // AlphaFit::scale already holds the robust fit's loss of efficiency
  }
  for (const Source source : condition_sources) {
    if (!source_applies(source, data.geometry)) continue;
    const double step = 1e-6 * source_size(source, data, fit);
    const Conditions high = with_error(fit.conditions, source, step);
    const Conditions low = with_error(fit.conditions, source, -step);
    const double delta_t = (high.t_hot - high.t_cold) / (low.t_hot - low.t_cold);
    responses_[source] = {
        .slope = std::log(free_molecular_slope(high) / free_molecular_slope(low) / delta_t) / (2 * step),
        .q_c = std::log(continuum_flux(high) / continuum_flux(low) / delta_t) / (2 * step),
    };
  }
}

std::optional<double> PerturbedFit::alpha(const BySource<double>& errors,
                                          std::span<const double> scatter) const {
  BySource<double> e = errors;
  e[Source::t_hot] += kelvin_per_log_resistance_ * (e[Source::voltage] - e[Source::shunt]);

  Response change{.q_c = e[Source::conductivity]};
  for (const Source source : condition_sources) {
    change.slope += responses_[source].slope * e[source];
    change.q_c += responses_[source].q_c * e[source];
  }
  const double slope_factor = std::exp(change.slope);
  const double q_c_factor = std::exp(change.q_c);

  const Conditions& mean = fit_.conditions;
  const Geometry geometry = with_errors(mean.geometry, e);
  const double alpha_wall = mean.alpha_wall * std::exp(e[Source::alpha_wall] / mean.alpha_wall);  // stays > 0
  const WallResistance wall = wall_resistance(alpha_wall, geometry);
  const double nominal_wall = wall_resistance(mean.alpha_wall, mean.geometry).fixed;
  const double power_factor = (1 + e[Source::voltage]) * (1 + e[Source::shunt]);

  std::vector<FittedPoint> points = fit_.points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    PointModel& model = points[i].model;
    const auto [delta_t, transpiration, vacuum_power, model_error] = facts_[i];
    double p_factor = 1 + e[Source::pressure_span];
    if (transpiration != 1) {  // the correction goes as √T_C
      p_factor += (1 - 1 / transpiration) * e[Source::transpiration] + e[Source::t_cold] / (2 * mean.t_cold);
    }
    const double t_factor = 1 + (e[Source::t_hot] - e[Source::t_cold]) / delta_t;
    if (t_factor <= 0) return std::nullopt;
    model.gain.value += model.gain.per_pressure * model.p * (p_factor - 1 + change.slope - change.q_c);
    model.gain.value *= 1 + e[Source::model] * model_error;
    model.p = model.p * p_factor - e[Source::pressure_zero] * transpiration;
    model.slope *= slope_factor * t_factor;
    model.inverse_q_c /= q_c_factor * t_factor;
    if (nominal_wall == 0) {
      model.wall = wall;
    } else {  // in proportion, since a mixture's wall is its own
      model.wall.fixed *= wall.fixed / nominal_wall;
      model.wall.alike *= wall.fixed / nominal_wall;
    }
    const double noise = scatter.empty() ? 0 : scatter[i] * fit_.scale * points[i].sigma;
    const double gas_power = (points[i].fitted + noise) * mean.geometry.area;
    if (geometry.wire_conductivity && (vacuum_power || fit_.baseline)) {  // the end losses, taken off anew
      const double total = WireEnds(mean.geometry, delta_t).total_with_gas(gas_power, vacuum_power);
      const auto vacuum =
          vacuum_power ? std::optional(*vacuum_power * power_factor + e[Source::vacuum_power]) : std::nullopt;
      points[i].q =
          WireEnds(geometry, delta_t * t_factor).gas_power(total * power_factor, vacuum) / geometry.area;
    } else {
      points[i].q = (gas_power * power_factor - e[Source::vacuum_power]) / geometry.area;
    }
  }
  AlphaSolution start{fit_.alpha, fit_.baseline ? fit_.baseline->value : 0};
  if (fit_.gas_resistance) start.resistance = fit_.gas_resistance->value;
  const auto solution = solve_alpha(points, fit_.baseline.has_value(), start);
  return solution ? std::optional(solution->alpha) : std::nullopt;
}

}  // namespace knudsen
