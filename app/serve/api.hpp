// What the page's routes answer, free of HTTP. Failures are thrown, as by the commands.
#pragma once

#include <filesystem>

#include "base/json.hpp"
#include "daq/recording/live_status.hpp"

namespace knudsen {

struct RunFit;

/// α with its total uncertainty.
std::string total_text(const RunFit& fit);
/// What api_amend can change, each with its help.
Json amendable_json();

/// The live run's status and its age in seconds, or null; or the readouts of `monitor`. It never waits for
/// the store.
Json api_live(const std::filesystem::path& store);
Json api_steer(const std::filesystem::path& store, Request request);

/// An empty list if there is no store yet.
Json api_runs(const std::filesystem::path& store);

/// The run's details, and `preview`: a fit of its present points by its latest options, not stored.
Json api_run(const std::filesystem::path& store, RunId run);

/// Each channel thinned to its extremes, with the averaged windows. `last` limits it to the final seconds.
Json api_history(const std::filesystem::path& store, RunId run, std::optional<double> last);

/// Takes point, and reason or undo.
Json api_exclude(const std::filesystem::path& store, RunId run, const Json& body);
/// Takes model and weights; the other options stay those of the latest fit. The fit is stored.
Json api_refit(const std::filesystem::path& store, RunId run, const Json& body);
/// Takes text.
Json api_note(const std::filesystem::path& store, RunId run, const Json& body);
/// Takes reason or undo.
Json api_void(const std::filesystem::path& store, RunId run, const Json& body);
/// Takes changes and reason, or undo; with campaign, it acts on every run of that run's campaign.
Json api_amend(const std::filesystem::path& store, RunId run, const Json& body);

}  // namespace knudsen
