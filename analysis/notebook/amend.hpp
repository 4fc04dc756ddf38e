// Making a correction last: the amendment, and the points and fits that follow from it.
#pragma once

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

struct AmendedRun {
  RunId run = 0;
  std::vector<SetupDifference> changes;
  std::optional<double> alpha_before;  // both only for a run that had been fitted
  std::optional<Estimate> alpha;
  std::vector<std::string> warnings;
};

/// Both are all or nothing, and throw InputError or FitError naming the run.
std::vector<AmendedRun> amend_runs(Database& db, std::span<const RunId> runs, const SetupChange& change,
                                   std::string_view reason);
std::vector<AmendedRun> undo_amendments(Database& db, std::span<const RunId> runs);

}  // namespace knudsen
