// One α per species from many runs at once, which takes the mixing theory as given.
#pragma once

#include <span>

#include "fitting/alpha/alpha.hpp"

namespace knudsen {

/// A run and its own fit, which supplies the points in use and their weights.
struct GlobalMember {
  const FitData* data;
  const AlphaFit* fit;
  const FitOptions* options;
};

struct GlobalResiduals {
  double alpha = 0;               // α_mix of the species' values at this run's composition
  std::vector<double> residuals;  // W/m², in the order of AlphaFit::points
  double rms = 0;                 // W/m²
  bool departs = false;           // the run's own α differs by more than the scatter allows
};

struct GlobalFit {
  std::vector<const Species*> species;
  std::vector<Estimate> alphas;
  std::vector<std::vector<double>> covariance;
  Weights weights = Weights::none;
  int dof = 0;
  double chi2_reduced = 0;
  std::vector<GlobalResiduals> runs;
};

/// Throws InputError if the compositions do not separate the species, and FitError without a solution.
GlobalFit fit_global(std::span<const GlobalMember> members);

}  // namespace knudsen
