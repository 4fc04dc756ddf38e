// Faults of a file that show only in the points that were made of it.
#pragma once

#include "analysis/import/readings.hpp"

namespace knudsen {

/// Where q/p steps from one level to another. `where` gives the place of a point.
void warn_of_unit_change(std::span<const Point> points, const std::function<std::string(std::size_t)>& where,
                         std::vector<std::string>& warnings);
/// Where V, I or the power steps as from A to mA, or a temperature as from K to °C.
void warn_of_leaps(const Readings& readings, const RowGroup& group, std::vector<std::string>& warnings);

/// A run has one vacuum power if that is stated or fitted, but the true one grows with T_H. Where it is
/// fitted, ramps at different temperatures become runs of their own; any other spread of temperatures is a
/// warning.
void part_runs_by_temperature(Import& import, std::string_view file, bool power_stated);

/// Whether the points are too far from any α for their units to be trusted.
bool has_unlikely_scale(const ImportedRun& run);

}  // namespace knudsen
