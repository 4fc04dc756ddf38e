#include "fitting/alpha/standard_errors.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen {
namespace {

/// The scatter of residual/σ. With robust weights it is Huber's estimate (Robust Statistics, 7.6),
/// which is the usual one when no point is discounted.
double residual_scale(const AlphaFit& fit) {
  const auto count = static_cast<double>(fit.points.size());
  double clipped_squares = 0;
  double inside = 0;
  for (const FittedPoint& point : fit.points) {
    const double clipped = point.robust_weight * point.residual() / point.sigma;
    clipped_squares += clipped * clipped;
    if (point.robust_weight == 1) ++inside;
  }
  const double share = std::max(inside, 1.0) / count;
  const double correction = 1 + (count - fit.dof) / count * (1 - share) / share;
  return correction * std::sqrt(clipped_squares / fit.dof) / share;
}

/// Weighted sums of the derivatives of q: a by α, m by the resistance's factor, and 1 by the baseline.
struct NormalSums {
  double aa = 0;
  double am = 0;
  double mm = 0;
  double a1 = 0;
  double m1 = 0;
  double ones = 0;
};

}  // namespace

void add_standard_errors(AlphaFit& fit, const AlphaSolution& solution, bool fit_baseline) {
  NormalSums sums;
  double chi2 = 0;
  for (const FittedPoint& point : fit.points) {
    const double weight = 1 / (point.sigma * point.sigma);
    const double a = point.model.at(solution.alpha).per_alpha;
    const double m = solution.resistance ? point.model.per_resistance(solution.alpha) : 0;
    sums.aa += weight * a * a;
    sums.am += weight * a * m;
    sums.mm += weight * m * m;
    sums.a1 += weight * a;
    sums.m1 += weight * m;
    sums.ones += weight;
    chi2 += weight * point.residual() * point.residual();
  }
  fit.chi2_reduced = chi2 / fit.dof;
  fit.scale = std::max(residual_scale(fit), fit.weights == Weights::measured ? 1.0 : 0.0);

  // A free baseline takes the mean out of the other two columns, and a free factor its share out of α's.
  const double a_mean = fit_baseline ? sums.a1 / sums.ones : 0;
  const double m_mean = fit_baseline ? sums.m1 / sums.ones : 0;
  const double aa = sums.aa - a_mean * sums.a1;
  const double am = sums.am - a_mean * sums.m1;
  const double mm = sums.mm - m_mean * sums.m1;
  const double own_aa = solution.resistance ? aa - am * am / mm : aa;
  fit.u_alpha = fit.scale / std::sqrt(own_aa);
  double baseline_variance = 1 / sums.ones + a_mean * a_mean / aa;
  if (solution.resistance) {
    const double own_mm = mm - am * am / aa;
    fit.gas_resistance = Estimate{*solution.resistance, fit.scale / std::sqrt(own_mm)};
    baseline_variance += std::pow(m_mean - a_mean * am / aa, 2) / own_mm;
  }
  if (fit_baseline) fit.baseline = Estimate{solution.baseline, fit.scale * std::sqrt(baseline_variance)};
  if (!std::isfinite(fit.u_alpha) || own_aa < 1e-12 * aa) {
    throw FitError("the points do not determine α; check their units, and spread them over more pressures");
  }
}

}  // namespace knudsen
