// A flag counts for one fit, so the latest fits of several runs need not be comparable.
#pragma once

#include <set>

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

struct RunRequest {
  Run run;  // as recorded
  FitRequest request;
};

/// The `different choices:` warning, if one of them was given something that would change another's α.
/// Runs on different surfaces, or simulated and measured ones, are not compared and so may differ.
/// `affected` gains the runs that cannot be compared.
std::vector<std::string> different_choices(std::span<const RunRequest> fitted, std::set<RunId>& affected);

/// The same warning, where these fits leave out what a run's latest stored fit was given.
std::vector<std::string> choices_left_out(Database& db, std::span<const RunFit> fits);

/// The warning for a run whose refit after an amendment, or after its undoing, loses flags of its latest fit.
std::optional<std::string> flags_lost_by_amending(const RunRequest& before, const Run& after);

/// "knudsen amend 1-3 --area 320mm2 --reason ..."
std::string amend_command_line(const std::vector<RunId>& runs, const SetupChange& flags);

}  // namespace knudsen
