// What the notebook says of a report's runs. All text is prose; see markup.hpp.
#pragma once

#include "app/report/content.hpp"

namespace knudsen {

/// Amendments, what-if changes, excluded points and void runs. Runs that share one share its line.
std::vector<std::string> amendments_and_exclusions(Database& db, const std::map<RunId, const RunFit*>& fits);

/// Where the runs came from, their instruments and their notes, likewise.
std::vector<std::string> run_records(Database& db, const std::map<RunId, const RunFit*>& fits);

}  // namespace knudsen
