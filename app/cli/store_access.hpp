#pragma once

#include "app/cli/arguments.hpp"
#include "db/run_summary.hpp"
#include "db/store.hpp"

namespace knudsen {

/// The store, with whatever a crashed run left behind taken in.
Database open_notebook(const std::filesystem::path& store, IfMissing if_missing = IfMissing::fail);
Database open_notebook(const Arguments& arguments, IfMissing if_missing = IfMissing::fail);

/// A run that a read-only store still lists as running, with no process behind it, is interrupted.
void correct_stale_status(const Database& db, Run& run);

/// Empty if there is no store yet; none is made just to say so.
std::vector<RunSummary> notebook_summaries(const std::filesystem::path& store);

}  // namespace knudsen
