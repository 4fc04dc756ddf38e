// A reduction is one set of points made from a run's samples. An imported table is its run's first.
#pragma once

#include <map>
#include <span>

#include "db/runs.hpp"
#include "model/measurement.hpp"
#include "model/setup/setup.hpp"

namespace knudsen {

using ReductionId = std::int64_t;

/// Becomes the run's latest. A provisional one, made while the run goes on, is dropped by the
/// next unless a fit rests on it; all others are kept.
ReductionId add_reduction(Database& db, RunId run, std::span<const Point> points, bool provisional = false);

/// Until this is called, a reduction has the Setup that its run was recorded with.
void set_reduction_setup(Database& db, ReductionId reduction, const Setup& setup);
/// As encode_setup gives it.
std::string reduction_setup_text(Database& db, ReductionId reduction);
/// The same points under another Setup. It does not become the latest.
ReductionId copy_reduction(Database& db, ReductionId reduction, const Setup& setup);

/// Makes an earlier reduction the one that v_points shows.
void set_latest_reduction(Database& db, RunId run, ReductionId reduction);

/// 0 if the run has no points.
ReductionId first_reduction(Database& db, RunId run);

/// In order of index, with the run's present exclusions.
std::vector<Point> load_points(Database& db, RunId run, ReductionId reduction);

/// Both throw InputError if there is no such point, and leave an event.
void exclude_point(Database& db, RunId run, int point, std::string_view reason);
void include_point(Database& db, RunId run, int point);
/// The reasons, by point.
std::map<int, std::string> load_exclusions(Database& db, RunId run);

}  // namespace knudsen
