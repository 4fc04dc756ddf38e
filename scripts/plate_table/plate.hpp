// Heat flow from a rectangular plate, in a rarefied gas and in the continuum.
#pragma once

#include <array>

namespace knudsen::plate_table {

/// Lengths are in radii of the sphere of equal area.
using HalfEdges = std::array<double, 3>;

/// 1/q − 1/q_FM of a plate with Maxwell's wall, in units of 1/q_FM(α = 1), inside a diffuse chamber of the
/// given radius. A `refinement` of 2 about halves the cells' widths and the angles between directions.
double gas_resistance(const HalfEdges& plate, double chamber, double delta, double alpha, double refinement);

/// Of the plate in free space, over that of the unit sphere.
double capacitance(const HalfEdges& plate);

}  // namespace knudsen::plate_table
