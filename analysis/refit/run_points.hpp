// A run's points under a Setup, made afresh from its raw samples where it has them.
#pragma once

#include "db/points.hpp"
#include "fitting/reduction/pumping.hpp"

namespace knudsen {

struct RunPoints {
  std::vector<Point> points;
  std::vector<std::string> warnings;  // such as T_H outside the calibration
  ReductionId reduction = 0;          // the stored one with these points and this Setup; 0 if there is none
  std::optional<Pumping> pumping;     // of a run under flow control, unless its gas has been restated
};

/// Reads the store and writes nothing.
RunPoints run_points(Database& db, const Run& run, const Setup& setup);

/// A reduction as it stands, with the Setup that it keeps. Quick, as a steady run reads only its flows.
Setup stored_setup(Database& db, const Run& run, ReductionId reduction);
RunPoints stored_points(Database& db, const Run& run, const Setup& setup, ReductionId reduction);

/// What the Setup leaves doubtful about these points.
std::vector<std::string> setup_warnings(const std::vector<Point>& points, RunOrigin origin,
                                        const Setup& setup);

/// Makes these points the run's latest reduction, storing them unless `stored` holds them already.
ReductionId keep_points(Database& db, const Run& run, const Setup& setup, std::span<const Point> points,
                        ReductionId stored);

}  // namespace knudsen
