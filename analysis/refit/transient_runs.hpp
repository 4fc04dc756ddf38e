// What the store says of runs by the transient method. It is all in their events.
#pragma once

#include "db/campaigns.hpp"
#include "db/samples.hpp"
#include "fitting/reduction/transient.hpp"

namespace knudsen {

namespace transient_event {
inline constexpr std::string_view begins = "transient";   // JSON: the segment, and the response known before
inline constexpr std::string_view response = "response";  // what the run found, in words
inline constexpr std::string_view control = "control";    // a control point has agreed
inline constexpr std::string_view fallback = "fallback";  // the campaign has gone over to the steady method
}  // namespace transient_event

Event transient_segment_event(double time, int segment, const std::optional<HeaterResponse>& known);

struct RunWindows {
  std::vector<Window> windows;  // without those of a transient segment that was taken again
  bool transient = false;       // they are one such segment
  std::optional<HeaterResponse> known;
};
RunWindows windows_in_force(Database& db, RunId run);

/// Every channel, converted as the Setup says.
Channels corrected_samples(Database& db, const Run& run, const Setup& setup, TimeSpan span);

/// `taken` is transient.
TransientReduction reduce_stored_transient(Database& db, const Run& run, const Setup& setup,
                                           const RunWindows& taken);

/// A warning, if the next control disagreed with the response that this run rests on.
std::optional<std::string> control_doubt(Database& db, const Run& run);

/// How far a transient campaign has come.
struct TransientProgress {
  std::optional<HeaterResponse> known;
  bool fell_back = false;
};
TransientProgress transient_progress(Database& db, CampaignId campaign);

}  // namespace knudsen
