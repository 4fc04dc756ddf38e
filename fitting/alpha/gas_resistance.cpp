#include "fitting/alpha/gas_resistance.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen {
namespace {

/// As a share of q at the highest pressure. A good manometer is no more linear than this.
constexpr double least_telling_bend = 0.002;

/// How far the factor lies outside those that a correctly described rig can show; negative inside.
double resistance_excess(double factor, const AlphaFit& fit) {
  // Kinetic fluxes show 0.4 to 1 on a sphere, and up to 1.2 on a flat heater. Species of unlike α add to
  // that. Between plates, molecules that graze the walls double it.
  const double lowest = 0.4;
  const double highest =
      (fit.conditions.gas.size() == 1 ? 1.3 : 1.9) * (fit.conditions.geometry.curvature() == 0 ? 2 : 1);
  double bend = 0;
  for (const FittedPoint& point : fit.points) bend = std::max(bend, point.fitted * point.model.inverse_q_c);
  return std::max(lowest - factor, factor - highest) - least_telling_bend / bend;
}

}  // namespace

std::optional<Estimate> implausible_resistance(const FitData& data, const AlphaFit& fit,
                                               const FitOptions& options, const ResidualFindings& findings) {
  if (options.model != Model::sherman) {
    // A mirror for a wall, which only the kinetic model has, bends the curve in a way of its own.
    if (options.model == Model::kinetic && options.alpha_wall < 1) return std::nullopt;
    FitOptions plain = options;
    plain.model = Model::sherman;
    const auto other = try_fit_alpha(data, plain);
    return other ? implausible_resistance(data, *other, plain, test_residuals(data, *other)) : std::nullopt;
  }
  // The first-order estimate costs nothing, and spares nearly every run the second fit.
  // Unless the bend is plain to see, it must lie outside at the 1 % level under any plausible law of noise.
  const double sigmas = findings.bend ? 0 : 2.33;
  const auto& rough = findings.resistance;
  if (!rough || findings.offset || resistance_excess(rough->value, fit) <= sigmas * rough->u)
    return std::nullopt;
  FitOptions with_factor = options;
  with_factor.fit_resistance = true;
  const auto freed = try_fit_alpha(data, with_factor);
  if (!freed || !freed->gas_resistance) return std::nullopt;
  const Estimate factor = *freed->gas_resistance;
  const double t = resistance_excess(factor.value, fit) / std::max(factor.u, 1e-9);
  return t > 0 && student_survival(t, scatter_dof(*freed)) < false_alarm_rate ? std::optional(factor)
                                                                              : std::nullopt;
}

}  // namespace knudsen
