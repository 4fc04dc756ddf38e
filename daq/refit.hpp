// Fitting stored runs, and keeping each fit with all that is needed to repeat it.
#pragma once

#include <functional>

#include "daq/run_points.hpp"
#include "fitting/budget.hpp"
#include "fitting/repeats.hpp"

namespace knudsen {

struct FitRequest {
  FitOptions options;
  std::optional<double> alpha_wall;  // none: the rig file's, or options.alpha_wall without one
  ReductionChoices reduction;
  std::map<Source, Stated> uncertainties;  // in place of the rig file's
  bool budget = false;
  std::int64_t trials = 0;  // of Monte Carlo; they imply the budget
  std::uint64_t seed = 1;
  bool model_bias = true;  // of a sherman fit; it costs a kinetic fit
};

struct RunFit {
  Run run;                    // its id is 0 for a file that is not stored
  std::int64_t id = 0;        // of the stored fit; 0 until it is kept
  ReductionId reduction = 0;  // the stored reduction that the points equal; 0 if they are new
  FitOptions options;         // as applied
  FitData data;
  AlphaFit fit;
  std::optional<Budget> budget;
  std::optional<MonteCarlo> monte_carlo;
  std::optional<double> model_bias;  // α by Sherman's formula minus α by the kinetic model
  std::vector<std::string> warnings;
};

/// Fits points already in hand, with diagnostics. Throws InputError or FitError.
RunFit fit_points(Run run, RunPoints points, const FitRequest& request = {});

/// From the raw samples, where the run has them. Writes nothing; errors name the run.
RunFit fit_run(Database& db, RunId run, const FitRequest& request = {});

/// Adds the fit to the store, with its points if they are new, and fills in its id.
void keep_fit(Database& db, RunFit& fit, const FitRequest& request);

/// Both of the above.
RunFit fit_and_keep(Database& db, RunId run, const FitRequest& request = {});

/// The request behind a stored fit.
FitRequest stored_request(Database& db, std::int64_t fit);

/// A stored fit made again from its own points, exclusions and options. Writes nothing.
RunFit repeat_fit(Database& db, std::int64_t fit);

/// Runs that may be averaged: one composition, one surface, and all simulated or all measured.
struct RepeatGroup {
  Composition gas;
  std::string surface;
  bool simulated = false;
  std::vector<RunId> runs;
  std::vector<RepeatedAlpha> alphas;
  std::map<Source, double> shared;  // the sum over the runs of each common error's shift
  std::size_t budgets = 0;          // how many of the runs have one

  [[nodiscard]] Repeats summary() const { return summarise_repeats(alphas); }
  /// Of the mean, with the common errors at full size. None unless every run has a budget.
  [[nodiscard]] std::optional<double> u_total() const;
  /// If the repeats disagree.
  [[nodiscard]] std::optional<std::string> warning() const;
};

class RepeatGroups {
 public:
  void add(const RunFit& fit);
  /// Those of two runs or more, in order of first appearance.
  [[nodiscard]] std::vector<RepeatGroup> repeated() const;

 private:
  std::vector<RepeatGroup> groups_;
  std::map<std::string, std::size_t> positions_;
};

}  // namespace knudsen
