// Several runs, each fitted again as it was last fitted.
#pragma once

#include <set>

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

struct LatestFits {
  std::vector<RunFit> fits;           // one for each run that can be fitted, however often it was named
  std::set<RunId> unlike;             // those fitted on different choices, which cannot be compared
  std::vector<std::string> warnings;  // on those, and on the runs left out
};

/// With each run's present exclusions and a budget, and by `model` if one is given. Writes nothing.
/// Throws InputError for a run that does not exist.
LatestFits repeat_latest_fits(Database& db, std::span<const RunId> runs, std::optional<Model> model);

}  // namespace knudsen
