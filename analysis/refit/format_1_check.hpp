#pragma once

#include "db/runs.hpp"

namespace knudsen {

/// Format 1 had no checksums, so a value that was damaged then shows only against a fit made before. This
/// makes that fit again from the run's samples or imported points, and gives a warning if its α has changed.
std::optional<std::string> format_1_doubt(Database& db, const Run& run);

}  // namespace knudsen
