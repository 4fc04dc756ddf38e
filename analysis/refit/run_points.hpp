// A stored run's points, made afresh from its raw samples where it has them.
#pragma once

#include "db/points.hpp"
#include "fitting/reduction/reduction.hpp"

namespace knudsen {

/// What a refit may change about the way samples become points.
struct ReductionChoices {
  std::optional<std::string> rig_text;  // a corrected rig file, in place of the run's own
  std::optional<double> r_hot;
  std::optional<double> r_cold;
  std::optional<double> area;
  bool transpiration_off = false;
  std::optional<double> head_temperature;
  std::optional<double> tube_diameter;
};

struct RunPoints {
  Geometry geometry;
  std::vector<Point> points;
  std::vector<std::string> warnings;  // such as T_H outside the calibration
  ReductionId reduction = 0;          // the stored reduction that these points equal; 0 if they are new
};

/// Reads the store and writes nothing.
RunPoints run_points(Database& db, const Run& run, const ReductionChoices& choices = {});

/// The latest reduction as it stands, which was made with these choices. Quick, as it reads no samples.
RunPoints stored_points(Database& db, const Run& run, const ReductionChoices& choices);

/// Applies the choices to points that have no samples behind them, such as those of a table file.
RunPoints adjust_points(const Run& run, std::vector<Point> points, const ReductionChoices& choices);

/// Stores the points as the run's latest reduction, unless they are that already.
ReductionId keep_points(Database& db, const Run& run, const RunPoints& points);

/// From the run's own rig text, if it has one, and the choices.
ReductionSetup reduction_setup(const Run& run, const ReductionChoices& choices = {});

}  // namespace knudsen
