#pragma once

#include "app/cli/arguments.hpp"
#include "db/run_summary.hpp"
#include "db/store.hpp"

namespace knudsen {

/// The store, with whatever a crashed run left behind taken in.
Database open_notebook(const std::filesystem::path& store, IfMissing if_missing = IfMissing::fail);
Database open_notebook(const Arguments& arguments, IfMissing if_missing = IfMissing::fail);

/// The same for a command that reads no samples, and must be quick however many there are.
Database open_notebook_without_samples(const std::filesystem::path& store);

/// For a command that may make a store.
void warn_if_emptied(const std::filesystem::path& store);

/// `file`, or if that is a folder, the name of `usual` in it. Throws InputError unless it can be made, and is
/// new.
std::filesystem::path new_store_file(std::filesystem::path file, const std::filesystem::path& usual);

/// A run that a read-only store still lists as running, with no process behind it, is interrupted.
void correct_stale_status(const Database& db, Run& run);

/// Empty if there is no store yet; none is made just to say so.
std::vector<RunSummary> notebook_summaries(const std::filesystem::path& store);

}  // namespace knudsen
