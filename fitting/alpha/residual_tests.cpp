#include "fitting/alpha/residual_tests.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

namespace knudsen {
namespace {

// Without measured uncertainties nobody knows how the noise grows with q, and a wrong guess raises
// false alarms. So a term must be significant under each of these laws that the residuals allow:
// variance = (1 − share) + share · q²/mean(q²).
constexpr std::array proportional_shares{0.0, 0.9, 0.99, 1.0};
constexpr double plausible_log_likelihood = 3;  // below the best law's

// Patterns below 0.01 % of q, as in computed tables, are of no consequence for α.
constexpr double negligible_share = 1e-4;

constexpr double no_offset = std::numeric_limits<double>::infinity();

struct TestPoint {
  std::size_t position;
  double slope;  // ∂q/∂α
  double q;      // fitted, without the baseline
  double residual;
  double variance;  // as measured
  int direction;
};

struct TermEvidence {
  Estimate coefficient;
  double t_squared = 0;
  double log_likelihood = -std::numeric_limits<double>::infinity();  // restricted (REML)
};

/// The linearised fit of α, and of an offset, to the residuals under one law of noise.
class NoiseLaw {
 public:
  /// `offset_precision` is 1/variance of an error common to all points: 0 if the fit is free to find it.
  NoiseLaw(const std::vector<TestPoint>& points, std::vector<double> weights, double offset_precision,
           bool measured)
      : points_(&points), weights_(std::move(weights)) {
    double jj = 0;
    double j1 = 0;
    double ones = offset_precision;
    double qq = 0;
    double rr = 0;
    double product = 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      const TestPoint& point = points[i];
      const double weight = weights_[i];
      jj += weight * point.slope * point.slope;
      j1 += weight * point.slope;
      ones += weight;
      qq += weight * point.q * point.q;
      rr += weight * point.residual * point.residual;
      residual_.slope += weight * point.slope * point.residual;
      residual_.one += weight * point.residual;
      product *= weight;  // one logarithm for many weights
      if (product > 1e100 || product < 1e-100) log_weights_ += std::log(std::exchange(product, 1));
    }
    const double reduced = jj - j1 * j1 / ones;
    inverse_ = {1 / reduced, -j1 / ones / reduced, 1 / ones + (j1 / ones) * (j1 / ones) / reduced};
    log_weights_ += std::log(product / reduced / (offset_precision == no_offset ? 1 : ones));
    squares_ = rr - explained(residual_, residual_);
    const auto count = static_cast<double>(points.size());
    dof_ = count - (offset_precision == 0 ? 3 : 2);
    least_variance_ = std::max(measured ? 1.0 : 0.0, negligible_share * negligible_share * qq / count);
  }

  /// With one term added.
  [[nodiscard]] double dof() const { return dof_; }

  template <typename Term>
  [[nodiscard]] TermEvidence add(Term term) const {
    Overlap overlap;
    double norm = 0;
    double with_residual = 0;
    for (std::size_t i = 0; i < points_->size(); ++i) {
      const TestPoint& point = (*points_)[i];
      const double value = term(point);
      const double weighted = weights_[i] * value;
      overlap.slope += weighted * point.slope;
      overlap.one += weighted;
      norm += weighted * value;
      with_residual += weighted * point.residual;
    }
    return evidence(norm, with_residual, overlap);
  }

  /// The point whose omission would help most.
  [[nodiscard]] std::size_t worst() const {
    std::size_t worst = 0;
    double largest = 0;
    for (std::size_t i = 0; i < points_->size(); ++i) {
      const Overlap unit{(*points_)[i].slope, 1};
      const double residual = (*points_)[i].residual - explained(unit, residual_);
      const double variance = 1 / weights_[i] - explained(unit, unit);
      if (variance <= 0 || residual * residual <= largest * variance) continue;
      largest = residual * residual / variance;
      worst = i;
    }
    return worst;
  }

 private:
  /// A column's weighted products with those of α and of the offset.
  struct Overlap {
    double slope = 0;
    double one = 0;
  };

  [[nodiscard]] double explained(const Overlap& a, const Overlap& b) const {
    return inverse_[0] * a.slope * b.slope + inverse_[1] * (a.slope * b.one + a.one * b.slope) +
           inverse_[2] * a.one * b.one;
  }

  [[nodiscard]] TermEvidence evidence(double norm, double with_residual, const Overlap& overlap) const {
    const double own_norm = norm - explained(overlap, overlap);
    if (!(own_norm > 1e-9 * norm) || dof_ < 1) return {};
    const double own_residual = with_residual - explained(overlap, residual_);
    const double gain = own_residual * own_residual / own_norm;
    const double variance = std::max((squares_ - gain) / dof_, least_variance_);
    return {{own_residual / own_norm, std::sqrt(variance / own_norm)},
            gain / variance,
            (log_weights_ - std::log(own_norm) - dof_ * std::log(variance)) / 2};
  }

  const std::vector<TestPoint>* points_;
  std::vector<double> weights_;
  std::array<double, 3> inverse_{};  // of the symmetric normal matrix
  Overlap residual_;
  double squares_ = 0;
  double log_weights_ = 0;
  double least_variance_ = 0;
  double dof_ = 0;
};

std::vector<NoiseLaw> noise_laws(const std::vector<TestPoint>& points, double offset_precision,
                                 bool measured) {
  double mean_square = 0;
  for (const TestPoint& point : points) mean_square += point.q * point.q;
  const double per_mean_square = static_cast<double>(points.size()) / mean_square;
  std::vector<NoiseLaw> laws;
  laws.reserve(proportional_shares.size());
  for (const double share : proportional_shares) {
    std::vector<double> weights(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      const double relative = std::max(points[i].q * points[i].q * per_mean_square, 1e-8);
      weights[i] = 1 / (measured ? points[i].variance : 1 - share + share * relative);
    }
    laws.emplace_back(points, std::move(weights), offset_precision, measured);
    if (measured) break;
  }
  return laws;
}

/// Under the plausible law that is least favourable to the term.
template <typename Term>
TermEvidence weakest_evidence(const std::vector<NoiseLaw>& laws, Term term) {
  std::array<TermEvidence, proportional_shares.size()> evidence{};
  TermEvidence weakest;
  for (std::size_t i = 0; i < laws.size(); ++i) {
    evidence.at(i) = laws[i].add(term);
    if (evidence.at(i).log_likelihood > weakest.log_likelihood) weakest = evidence.at(i);
  }
  const double least_likelihood = weakest.log_likelihood - plausible_log_likelihood;
  for (const TermEvidence& law : evidence) {
    if (law.log_likelihood >= least_likelihood && law.t_squared < weakest.t_squared) weakest = law;
  }
  return weakest;
}

/// The term's t² if that is significant at `level`, else 0.
double significant_t_squared(const TermEvidence& term, double dof, double level) {
  constexpr double least_critical = 6.6;  // t² at the 1 % level for any dof; it spares most calls below
  if (!(term.t_squared > least_critical)) return 0;
  return 2 * student_survival(std::sqrt(term.t_squared), dof) < level ? term.t_squared : 0;
}

template <typename Term>
double significant_term(const std::vector<NoiseLaw>& laws, double level, Term term) {
  return significant_t_squared(weakest_evidence(laws, term), laws.front().dof(), level);
}

std::optional<std::size_t> find_outlier(const std::vector<TestPoint>& points,
                                        const std::vector<NoiseLaw>& laws) {
  const double level = false_alarm_rate / static_cast<double>(points.size());  // Bonferroni
  std::optional<std::size_t> found;
  double strongest = 0;
  std::size_t tried = points.size();
  for (const NoiseLaw& law : laws) {
    const std::size_t candidate = law.worst();
    if (candidate == std::exchange(tried, candidate)) continue;
    const double strength = significant_term(
        laws, level, [&](const TestPoint& point) { return &point == &points[candidate] ? 1.0 : 0.0; });
    if (strength <= strongest) continue;
    strongest = strength;
    found = candidate;
  }
  return found;
}

/// The zero and the vacuum power are measured once for all points, so their noise is a legitimate offset.
double common_offset_precision(const FitData& data, const AlphaFit& fit) {
  if (fit.baseline) return 0;
  if (fit.weights != Weights::measured) return no_offset;
  double variance = 0;
  for (const FittedPoint& fitted : fit.points) {
    const Point& point = data.points[fitted.position];
    const double power = point.u_baseline.value_or(0) / data.geometry.area;
    const double zero = point.u_zero.value_or(0) * fitted.model.at(fit.alpha).per_pressure;
    variance = std::max(variance, power * power + zero * zero);
  }
  return variance > 0 ? 1 / variance : no_offset;
}

bool approached_both_ways(const std::vector<TestPoint>& points) {
  const auto count = [&](int direction) {
    return std::count_if(points.begin(), points.end(),
                         [&](const TestPoint& point) { return point.direction == direction; });
  };
  return count(1) >= 2 && count(-1) >= 2;
}

}  // namespace

ResidualFindings test_residuals(const FitData& data, const AlphaFit& fit) {
  std::vector<TestPoint> points;
  points.reserve(fit.points.size());
  for (const FittedPoint& point : fit.points) {
    const PointModel::Flux flux = point.model.at(fit.alpha);
    points.push_back({points.size(), flux.per_alpha, flux.q, point.residual(), point.sigma * point.sigma,
                      data.points[point.position].direction});
  }
  const bool measured = fit.weights == Weights::measured;
  const double offset_precision = common_offset_precision(data, fit);

  ResidualFindings findings;
  std::vector<NoiseLaw> laws = noise_laws(points, offset_precision, measured);
  const std::size_t most_outliers = std::min<std::size_t>(points.size() / 4, 20);
  while (findings.outliers.size() < most_outliers) {
    const auto outlier = find_outlier(points, laws);
    if (!outlier) break;
    findings.outliers.push_back(points[*outlier].position);
    points.erase(points.begin() + static_cast<std::ptrdiff_t>(*outlier));
    laws = noise_laws(points, offset_precision, measured);
  }

  const double half = false_alarm_rate / 2;
  const TermEvidence squares =
      weakest_evidence(laws, [](const TestPoint& point) { return point.q * point.q; });
  const double bend = significant_t_squared(squares, laws.front().dof(), half);
  if (const PointModel& model = fit.points.front().model;
      squares.coefficient.u > 0 && model.inverse_q_c > 0) {
    // By the 1/q law, ∂q/∂m = −q²/q_C.
    findings.resistance = {model.resistance - squares.coefficient.value / model.inverse_q_c,
                           squares.coefficient.u / model.inverse_q_c};
  }
  const double offset = significant_term(laws, half, [](const TestPoint&) { return 1.0; });
  findings.bend = bend > offset;
  findings.offset = offset > 0 && !findings.bend;
  findings.hysteresis =
      approached_both_ways(points) && significant_term(laws, false_alarm_rate, [](const TestPoint& point) {
                                        return point.direction * point.q;
                                      }) > 0;
  return findings;
}

}  // namespace knudsen
