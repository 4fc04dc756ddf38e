#pragma once

#include "db/runs.hpp"

namespace knudsen {

/// The ids, in order, of every run but the recordings of `monitor`.
std::vector<RunId> measurement_runs(Database& db);

}  // namespace knudsen
