// Every α that the program prints comes from fit_run. The routes differ only in how they fill a FitTask.
#pragma once

#include <tuple>

#include "analysis/refit/run_points.hpp"
#include "base/error.hpp"
#include "fitting/comparison/repeats.hpp"
#include "fitting/uncertainty/budget.hpp"
#include "model/setup/setup_text.hpp"

namespace knudsen {

struct FitRequest {
  FitOptions options;  // the wall's α is the Setup's
  SetupChange flags;   // for this fit alone
  bool budget = false;
  std::int64_t trials = 0;  // of Monte Carlo; they imply the budget
  std::uint64_t seed = 1;
  bool model_bias = true;  // of a sherman fit; it costs a kinetic fit

  [[nodiscard]] bool needs_kinetic_model() const;
};

struct FitTask {
  Run run;  // as recorded; its id is 0 for a file that is not stored
  Setup setup;
  RunPoints points;
  FitRequest request;                    // its flags are in the Setup already, and remain for the record
  std::vector<SetupDifference> changes;  // what those did to the amended run
};

/// From the raw samples, where the run has them. Throws InputError, naming the run, also if it is void.
FitTask load_task(Database& db, RunId run, FitRequest request = {});
/// Void runs among them are left out, with a line in `left_out`, as long as one is left.
std::vector<FitTask> load_tasks(Database& db, std::span<const RunId> runs, const FitRequest& request,
                                std::vector<std::string>& left_out);
/// From a stored reduction and its Setup. Quick, as it reads no samples but the flows.
FitTask stored_task(Database& db, Run run, ReductionId reduction, FitRequest request);

struct RunFit {
  Run run;  // under its Setup
  Setup setup;
  FitRequest request;
  std::vector<SetupDifference> changes;
  std::int64_t id = 0;        // of the stored fit; 0 until it is kept
  ReductionId reduction = 0;  // as in RunPoints
  FitOptions options;         // as applied
  FitData data;
  std::optional<Pumping> pumping;  // as in RunPoints
  AlphaFit fit;
  RepeatedAlpha own;  // for comparing repeats
  std::optional<Budget> budget;
  std::optional<MonteCarlo> monte_carlo;
  std::optional<double> model_bias;  // α by Sherman's formula minus α by the kinetic model
  std::vector<std::string> warnings;
};

/// The pure gases' α by the kinetic model, which needs their ratio to fit a mixture.
class PureGases {
 public:
  /// Ignores mixtures, and runs that cannot be fitted.
  void add(const FitTask& task);
  /// Adds those measured on the same surface, where `alphas` lacks them.
  void supply(const Run& mixture, SpeciesValues& alphas) const;

 private:
  std::map<std::tuple<std::string, bool, const Species*>, std::vector<double>> alphas_;
};

/// Writes nothing. Throws InputError or FitError, naming the run.
RunFit fit_run(FitTask task, const PureGases& pure = {});

/// Each by fit_run, with the pure gases among them. A failure goes into `left_out` if that is given.
std::vector<RunFit> fit_together(std::vector<FitTask> tasks, std::vector<std::string>* left_out = nullptr);

/// Runs `work`, and gives the reason if the run cannot be fitted. A failing store is not the run's fault.
template <typename Work>
std::string failure_of(Work work) {
  try {
    work();
    return {};
  } catch (const InputError& error) {
    return error.what();
  } catch (const FitError& error) {
    return error.what();
  }
}

/// "run 3", or the source's name for a run that is not stored.
std::string run_label(const Run& run);
/// "run 3" or "runs 1-3,7".
std::string runs_label(const std::vector<RunId>& runs);

/// Runs `work`, and puts the run's name before the reason if that fails.
template <typename Work>
void naming_run(const Run& run, Work work) {
  try {
    work();
  } catch (const InputError& error) {
    throw InputError(run_label(run) + ": " + error.what());
  } catch (const FitError& error) {
    throw FitError(run_label(run) + ": " + error.what());
  }
}

}  // namespace knudsen
