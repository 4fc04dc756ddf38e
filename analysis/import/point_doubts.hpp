// Faults of a file that show only in the points that were made of it.
#pragma once

#include "analysis/import/readings.hpp"

namespace knudsen {

/// Where q/p steps from one level to another. `lines` are those of the first points, which are the ones
/// checked.
void warn_of_unit_change(const std::vector<Point>& points, const std::vector<int>& lines,
                         std::string_view file, std::vector<std::string>& warnings);

/// A run has one vacuum power if that is stated or fitted, but the true one grows with T_H. Where it is
/// fitted, ramps at different temperatures become runs of their own; any other spread of temperatures is a
/// warning.
void part_runs_by_temperature(Import& import, std::string_view file, bool power_stated);

/// Whether the points are too far from any α for their units to be trusted.
bool has_unlikely_scale(const ImportedRun& run);

}  // namespace knudsen
