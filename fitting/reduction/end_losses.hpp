// A wire's end losses, in points that came from the heater's power. See docs/physics/heat-flux.md.
#pragma once

#include "model/measurement.hpp"
#include "physics/flux/geometry.hpp"

namespace knudsen {

/// From q = (P − P_vacuum)/A to the gas's own flux. Throws InputError if the vacuum power is less than the
/// ends alone must conduct. Neither function changes a point unless the geometry has a wire_conductivity.
void take_off_end_losses(Point& point, const Geometry& geometry);
void put_back_end_losses(Point& point, const Geometry& geometry);

/// Why a wire's q may still hold end losses, if it may. `from_power` is false for a table that gave q.
std::optional<std::string> end_losses_warning(const Geometry& geometry, bool from_power);

}  // namespace knudsen
