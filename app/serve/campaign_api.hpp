// A campaign as the page shows it: how far it has come, how it ended, and what it has found.
#pragma once

#include <filesystem>

#include "base/json.hpp"
#include "model/run.hpp"

namespace knudsen {

/// `campaign`: that of the run, or without one the latest; null if there is none. It fits nothing.
Json api_campaign(const std::filesystem::path& store, std::optional<RunId> run);

/// The complete runs of that run's campaign, fitted and compared as the report does it. Stores nothing.
Json api_findings(const std::filesystem::path& store, RunId run);

}  // namespace knudsen
