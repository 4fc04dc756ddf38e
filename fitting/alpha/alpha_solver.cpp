#include "fitting/alpha/alpha_solver.hpp"

#include <ceres/tiny_solver.h>
#include <ceres/tiny_solver_autodiff_function.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace knudsen {
namespace {

/// Parameters and residuals are scaled to order one, because the solver's tolerances are absolute.
/// They are α, then the baseline and the resistance's factor where those are free.
template <int parameters>
class FluxResiduals {
 public:
  FluxResiduals(std::span<const FittedPoint> points, double alpha_unit, bool fit_baseline)
      : points_(points), alpha_unit_(alpha_unit), fit_baseline_(fit_baseline) {
    factors_.reserve(points.size());
    double norm = 0;
    for (const FittedPoint& point : points) {
      factors_.push_back((point.robust_weight < 1 ? std::sqrt(point.robust_weight) : 1) / point.sigma);
      norm += factors_.back() * point.q * factors_.back() * point.q;
      flux_unit_ = std::max(flux_unit_, std::abs(point.q));
    }
    const double inverse_norm = 1 / std::sqrt(norm);
    for (double& factor : factors_) factor *= inverse_norm;
  }

  [[nodiscard]] int NumResiduals() const { return static_cast<int>(points_.size()); }
  [[nodiscard]] double flux_unit() const { return flux_unit_; }

  template <typename T>
  bool operator()(const T* x, T* residuals) const {
    const T alpha = x[0] * alpha_unit_;
    const T baseline = parameters > 1 && fit_baseline_ ? x[std::min(1, parameters - 1)] * flux_unit_ : T(0);
    const bool fit_resistance = parameters == 3 || (parameters == 2 && !fit_baseline_);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const FittedPoint& point = points_[i];
      const PointModel& model = point.model;
      const T q = fit_resistance ? model.flux(alpha, model.p, x[parameters - 1]) : model.flux(alpha, model.p);
      residuals[i] = (q + baseline - point.q) * factors_[i];
    }
    return true;
  }

 private:
  std::span<const FittedPoint> points_;
  std::vector<double> factors_;
  double alpha_unit_;
  bool fit_baseline_;
  double flux_unit_ = 0;
};

template <int parameters>
std::optional<AlphaSolution> solve_scaled(std::span<const FittedPoint> points, bool fit_baseline,
                                          AlphaSolution start) {
  const FluxResiduals<parameters> residuals(points, start.alpha, fit_baseline);
  using Differentiated =
      ceres::TinySolverAutoDiffFunction<FluxResiduals<parameters>, Eigen::Dynamic, parameters>;
  const Differentiated differentiated(residuals);
  using Solver = ceres::TinySolver<Differentiated>;
  Solver solver{};
  solver.options.max_num_iterations = 200;
  solver.options.parameter_tolerance = 1e-9;
  solver.options.gradient_tolerance = 0;
  solver.options.function_tolerance = 0;
  solver.options.cost_threshold = 0;
  solver.options.initial_trust_region_radius = 1e8;  // the problem is nearly linear

  typename Solver::Parameters x = Solver::Parameters::Ones();
  constexpr int second = std::min(1, parameters - 1);
  if (fit_baseline) x[second] = start.baseline / residuals.flux_unit();
  if (start.resistance) x[parameters - 1] = *start.resistance;
  if (solver.Solve(differentiated, &x).status == Solver::HIT_MAX_ITERATIONS) return std::nullopt;
  if (!x.allFinite() || x[0] <= 0) return std::nullopt;
  return AlphaSolution{x[0] * start.alpha, fit_baseline ? x[second] * residuals.flux_unit() : 0,
                       start.resistance ? std::optional(x[parameters - 1]) : std::nullopt};
}

}  // namespace

std::optional<AlphaSolution> solve_alpha(std::span<const FittedPoint> points, bool fit_baseline,
                                         AlphaSolution start) {
  const auto solve = fit_baseline && start.resistance   ? solve_scaled<3>
                     : fit_baseline || start.resistance ? solve_scaled<2>
                                                        : solve_scaled<1>;
  const auto solution = solve(points, fit_baseline, start);
  if (!solution) return std::nullopt;
  // Where q lies above the continuum limit, the solver pushes α toward infinity and stops on the flat.
  const bool saturated = std::any_of(points.begin(), points.end(), [&](const FittedPoint& point) {
    const PointModel& model = point.model;
    return solution->alpha * (model.wall.fixed + model.slope * model.p * model.inverse_q_c) > 1e5;
  });
  return saturated ? std::nullopt : solution;
}

}  // namespace knudsen
