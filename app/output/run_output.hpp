// Runs as the notebook shows them, in the terminal, the report and the page.
#pragma once

#include "app/output/output.hpp"
#include "base/json.hpp"
#include "db/run_summary.hpp"
#include "model/setup/setup_text.hpp"

namespace knudsen {

/// "acquired", "imported", or "simulated".
std::string_view data_label(const Run& run);

/// The run under the Setup of its latest points, which a fit's flags may have changed.
struct ShownRun {
  Run run;
  std::vector<SetupDifference> changes;  // by those flags
};
ShownRun shown_run(Database& db, const Run& recorded);

/// Name and value, without a header row.
TextTable run_facts(const Run& run);

Json run_json(const Run& run);
/// `runs[]`: each run with its count of points and its latest fit.
Json run_list_json(const std::vector<RunSummary>& summaries);
/// The run with its points, fits, amendments, instruments, events and notes.
Json run_details_json(Database& db, const Run& run);

Json changes_json(const std::vector<SetupDifference>& changes);

/// The options of a stored fit that differ from the defaults, in a few words.
std::string describe_fit_options(const Json& options);

}  // namespace knudsen
