// Raw samples and the windows over them. Nothing here changes or deletes a sample.
#pragma once

#include <functional>
#include <limits>
#include <span>

#include "db/runs.hpp"
#include "model/measurement.hpp"

namespace knudsen {

/// A sample already stored for that channel and time is skipped, so a spool can be merged twice.
void append_samples(Database& db, RunId run, std::span<const Sample> samples);

std::vector<std::string> sampled_channels(Database& db, RunId run);
/// 0 without samples.
double last_sample_time(Database& db, RunId run);

struct TimeSpan {
  double start = std::numeric_limits<double>::lowest();
  double end = std::numeric_limits<double>::max();
};

using SampleVisitor = std::function<void(double time, double value, double raw)>;

/// In order of time, both ends included.
void visit_samples(Database& db, RunId run, std::string_view channel, TimeSpan span,
                   const SampleVisitor& visit);

/// Adding the same window again changes nothing.
void add_window(Database& db, RunId run, const Window& window);
/// In order of time.
std::vector<Window> load_windows(Database& db, RunId run);

}  // namespace knudsen
