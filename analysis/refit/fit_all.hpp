// Choosing runs from the store, and fitting any number of them in flat memory.
#pragma once

#include <functional>

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

struct RunFilter {
  std::optional<Composition> gas;
  std::optional<std::string> surface;
  std::optional<bool> simulated;
  std::string since;  // UTC dates or times, both included; empty for no limit
  std::string until;

  /// Never a monitored run, which has no points.
  [[nodiscard]] bool accepts(const Run& run) const;
};

/// "2026-03-01" or "2026-03-01T18:30:00Z", checked. Throws InputError.
std::string parse_utc_limit(std::string_view text);

/// By the runs as amended, and never a void one.
std::vector<RunId> select_runs_to_fit(Database& db, const RunFilter& filter);

struct FitFailure {
  RunId run = 0;
  std::string reason;
};

/// Fits and keeps every run that the filter accepts, and shows each fit to `visit` in order of run,
/// from another thread.
/// Its transactions are short, so a live run can write meanwhile. Gives the runs that failed.
std::vector<FitFailure> fit_all(Database& db, const RunFilter& filter, const FitRequest& request,
                                const std::function<void(const RunFit&)>& visit);

/// Fits every complete run that the filter accepts; `warnings` gains a line for each run left out.
/// Writes nothing. Throws InputError if no run is left.
std::vector<RunFit> fit_complete_runs(Database& db, const RunFilter& filter, const FitRequest& request,
                                      std::vector<std::string>& warnings);

}  // namespace knudsen
