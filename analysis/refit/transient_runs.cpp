#include "analysis/refit/transient_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/json.hpp"
#include "fitting/reduction/corrections.hpp"

namespace knudsen {
namespace {

void response_fields(auto& response, auto field) {
  field("lag", response.lag);
  field("slow_share", response.slow_share);
  field("slow_lag", response.slow_lag);
}

/// The response that each transient segment began with, by its number.
std::map<int, std::optional<HeaterResponse>> transient_segments(const std::vector<Event>& events) {
  std::map<int, std::optional<HeaterResponse>> segments;
  for (const Event& event : events) {
    if (event.kind != transient_event::begins) continue;
    try {
      const Json object = Json::parse(event.message);
      auto& known = segments[object.at("segment").get<int>()] = std::nullopt;
      if (!object.contains("lag")) continue;
      response_fields(known.emplace(), [&](const std::string& key, Estimate& field) {
        field = {object.at(key).get<double>(), object.at("u_" + key).get<double>()};
      });
    } catch (const Json::exception&) {
      throw InputError("its record of the heater's response cannot be read; see `knudsen verify`");
    }
  }
  return segments;
}

}  // namespace

Event transient_segment_event(double time, int segment, const std::optional<HeaterResponse>& known) {
  std::string fields;
  if (known) {
    response_fields(*known, [&](std::string_view key, const Estimate& field) {
      fields += fmt::format(R"(,"{0}":{1:.5g},"u_{0}":{2:.2g})", key, field.value, field.u);
    });
  }
  return {time, std::string(transient_event::begins), fmt::format(R"({{"segment":{}{}}})", segment, fields)};
}

RunWindows windows_in_force(Database& db, RunId run) {
  RunWindows taken{.windows = load_windows(db, run)};
  if (taken.windows.empty()) return taken;
  const auto segments = transient_segments(load_events(db, run));
  const int last = taken.windows.back().segment;
  std::erase_if(taken.windows, [&](const Window& window) {
    return window.segment != last && segments.contains(window.segment);
  });
  taken.transient = segments.contains(last);
  if (taken.transient) taken.known = segments.at(last);
  return taken;
}

Channels corrected_samples(Database& db, const Run& run, const Setup& setup, TimeSpan span) {
  Channels samples;
  for (const std::string& name : sampled_channels(db, run.id)) {
    const ChannelCorrection corrected(setup, name, run.origin);
    Series& series = samples[name];
    visit_samples(db, run.id, name, span, [&](double time, double value, double raw) {
      series.time.push_back(time);
      series.value.push_back(corrected(value, raw));
    });
  }
  return samples;
}

TransientReduction reduce_stored_transient(Database& db, const Run& run, const Setup& setup,
                                           const RunWindows& taken) {
  const ReductionSetup reduction = reduction_setup(setup);
  const Channels samples = corrected_samples(db, run, setup, {.end = taken.windows.back().end});
  std::vector<WindowAverage> averages;
  averages.reserve(taken.windows.size());
  for (const Window& window : taken.windows) averages.push_back(average_window(window, samples, reduction));
  return reduce_transient(averages, samples, reduction, taken.known);
}

std::optional<std::string> control_doubt(Database& db, const Run& run) {
  const std::vector<RunId> runs = campaign_runs(db, run.campaign.value_or(0));
  for (auto later = std::ranges::find(runs, run.id); later != runs.end(); ++later) {
    for (const Event& event : load_events(db, *later)) {
      if (event.kind == transient_event::control) return std::nullopt;
      if (event.kind != transient_event::fallback) continue;
      return fmt::format(
          "transient: the campaign fell back in run {} before a control had confirmed the response that this "
          "α rests on; see that run's warning, and repeat this run by the steady method",
          *later);
    }
  }
  return std::nullopt;
}

TransientProgress transient_progress(Database& db, CampaignId campaign) {
  TransientProgress progress;
  for (const RunId run : campaign_runs(db, campaign)) {
    const std::vector<Event> events = load_events(db, run);
    for (const auto& [segment, known] : transient_segments(events)) progress.known = known;
    progress.fell_back =
        progress.fell_back || std::ranges::count(events, transient_event::fallback, &Event::kind) > 0;
  }
  return progress;
}

}  // namespace knudsen
