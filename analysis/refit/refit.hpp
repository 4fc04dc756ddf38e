// Fitting stored runs, and keeping each fit with all that is needed to repeat it.
#pragma once

#include <functional>
#include <tuple>

#include "analysis/refit/run_points.hpp"
#include "fitting/comparison/repeats.hpp"
#include "fitting/uncertainty/budget.hpp"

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
  RepeatedAlpha own;  // for comparing repeats
  std::optional<Budget> budget;
  std::optional<MonteCarlo> monte_carlo;
  std::optional<double> model_bias;  // α by Sherman's formula minus α by the kinetic model
  std::vector<std::string> warnings;
};

/// Fits points already in hand, with diagnostics. Throws InputError or FitError.
RunFit fit_points(Run run, RunPoints points, const FitRequest& request = {});

/// From the raw samples, where the run has them. Writes nothing; errors name the run.
RunFit fit_run(Database& db, RunId run, const FitRequest& request = {});

struct RunInput {
  Run run;
  RunPoints points;
};

/// Throws InputError, naming the run.
RunInput load_input(Database& db, RunId run, const ReductionChoices& choices);

/// "run 3", or the source's name for a run that is not stored.
std::string run_label(const Run& run);

/// The pure gases' α by the kinetic model, which needs their ratio to fit a mixture.
class PureGases {
 public:
  explicit PureGases(FitRequest request) : request_(std::move(request)) {}

  /// Whether the request leads to a kinetic fit at all.
  [[nodiscard]] bool needed() const;
  /// Ignores mixtures, and runs that cannot be fitted.
  void add(const RunInput& input);
  /// fit_points, with the values from the same surface where the request gives none. Errors name the run.
  [[nodiscard]] RunFit fit(RunInput input) const { return fit(std::move(input), request_); }
  /// The same for a run that has a request of its own.
  [[nodiscard]] RunFit fit(RunInput input, FitRequest request) const;

 private:
  FitRequest request_;
  std::map<std::tuple<std::string, bool, const Species*>, std::vector<double>> alphas_;
};

/// Each run on its own, except that mixtures learn from the pure gases among them as above.
std::vector<RunFit> fit_inputs(std::vector<RunInput> inputs, const FitRequest& request);
std::vector<RunFit> fit_runs(Database& db, std::span<const RunId> runs, const FitRequest& request = {});

/// Adds the fit to the store, with its points if they are new, and fills in its id.
void keep_fit(Database& db, RunFit& fit, const FitRequest& request);

/// fit_run, then keep_fit.
RunFit fit_and_keep(Database& db, RunId run, const FitRequest& request = {});

/// The request behind a stored fit.
FitRequest stored_request(Database& db, std::int64_t fit);

/// A stored fit made again from its own points, exclusions and options. Writes nothing.
RunFit repeat_fit(Database& db, std::int64_t fit);

}  // namespace knudsen
