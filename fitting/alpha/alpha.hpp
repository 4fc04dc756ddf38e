// The accommodation coefficient of one run, by least squares on q against p.
#pragma once

#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "base/statistics.hpp"
#include "fitting/alpha/point_model.hpp"
#include "model/measurement.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// The points are well formed, but no α describes them.
struct FitError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

enum class Weights {
  automatic,  // measured if every point carries an uncertainty, else none
  none,
  relative,  // σ in proportion to q
  measured,  // σ² = u_q² + (∂q/∂p · u_p)²
};

std::string_view weights_name(Weights weights);
Weights parse_weights(std::string_view name);

struct FitOptions {
  Model model = Model::sherman;
  Weights weights = Weights::automatic;
  std::optional<double> p_max;  // Pa
  bool fit_baseline = false;    // a constant in q, for a vacuum power that is unknown or in doubt
  bool fit_resistance = false;  // a factor on the gas's resistance, so that α does not rest on its model
  bool robust = false;          // Huber's loss
  double alpha_wall = 1;
  ConductivityLaw conductivity = ConductivityLaw::published;
  SpeciesValues pure_alphas;  // their ratio divides a mixture's α in the kinetic model; equal if missing
};

struct FitData {
  Composition gas;  // nominal
  Geometry geometry;
  std::vector<Point> points;  // excluded ones too
};

struct FittedPoint {
  std::size_t position = 0;  // in FitData::points
  PointModel model;
  double q = 0;              // measured, W/m²
  double fitted = 0;         // with the baseline
  double sigma = 1;          // the residual's divisor
  double robust_weight = 1;  // below 1 where Huber's loss discounts the point

  [[nodiscard]] double residual() const { return q - fitted; }
};

struct AlphaFit {
  double alpha = 0;
  double u_alpha = 0;                      // standard error, from the scatter alone
  std::optional<Estimate> baseline;        // W/m², if it was fitted
  std::optional<Estimate> gas_resistance;  // m of PointModel, if it was fitted
  Weights weights = Weights::none;         // as applied, so never automatic
  int dof = 0;
  double chi2_reduced = 0;          // Σ (residual/σ)² / dof
  double scale = 0;                 // a point's standard uncertainty is scale · σ
  Conditions conditions;            // the mean over the points used
  std::vector<FittedPoint> points;  // those used
  Model model = Model::sherman;
};

/// Each point has its own temperatures and composition. Throws InputError for too few points or
/// impossible conditions, and FitError if there is no solution. α is never clipped to 1.
AlphaFit fit_alpha(const FitData& data, const FitOptions& options = {});

/// Nothing in place of either error.
std::optional<AlphaFit> try_fit_alpha(const FitData& data, const FitOptions& options);

/// One point's own conditions, with the run's nominal gas if it has none.
Conditions point_conditions(const FitData& data, const Point& point, const FitOptions& options);

/// For a run under way: nothing, in place of an error, until the points allow a fit.
std::optional<Estimate> running_alpha(const FitData& data, const FitOptions& options = {});

/// The fitted q at each pressure, at the run's mean conditions, for drawing.
std::vector<double> fitted_curve(const AlphaFit& fit, const FitOptions& options,
                                 const std::vector<double>& pressures);

/// Of the points used.
double highest_pressure(const AlphaFit& fit);

/// Of u_alpha: the fit's, unless it rests on the points' measured uncertainties alone.
double scatter_dof(const AlphaFit& fit);

}  // namespace knudsen
