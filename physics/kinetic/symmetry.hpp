// All that the solver knows of the walls' shape: how it samples the molecules' speeds and directions.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "physics/kinetic/mccormack.hpp"

namespace knudsen::kinetic {

/// Molecules of one speed c, in units of √(2kT/m).
struct SpeedGroup {
  double weight = 0;
  double along = 0;                            // the speed along a chord; flight along a wire leads nowhere
  std::array<double, moment_count> factors{};  // how each moment depends on the speed
  double energy = 0;  // c² − 2: the emitted temperature's shape, which carries no mass
};

/// A straight path, on which r² = distance² + (slant · s)².
struct Ray {
  double weight = 0;
  double distance = 0;  // from the centre or the axis
  double slant = 1;     // the cosine to the normal, between plates
};

struct Symmetry {
  /// Of the space in which chords run: a cylinder's lie in its cross-section.
  double dimensions;
  std::vector<SpeedGroup> (*speeds)(std::size_t count);
  /// Those that leave the heater, whose radius is 1.
  std::vector<Ray> (*heater_rays)(std::size_t count);
  /// Those that miss it, and turn between two radii.
  std::vector<Ray> (*passing_rays)(std::size_t count, double inner, double outer);

  /// How each moment depends on the cosine between a chord and the radius.
  [[nodiscard]] std::array<double, moment_count> angular_factors(double mu) const {
    return {1, 1, (dimensions * mu * mu - 1) / (dimensions - 1), mu};
  }
};

/// For walls that curve in 0, 1 or 2 directions: plates, cylinders or spheres.
const Symmetry& symmetry_of(int curvature);

}  // namespace knudsen::kinetic
