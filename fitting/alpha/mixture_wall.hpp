// The cold wall as a mixture's one effective α sees it. See docs/physics/heat-flux.md.
#pragma once

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// Whether the wall holds back the species so unequally that every model needs the ratio of their α. A
/// chamber around a small heater does not.
bool wall_needs_alpha_ratio(const Geometry& geometry, double alpha_wall);

/// The wall with which seen_alpha of the effective α has the value and the slope, at `alpha`, of the
/// species' own seen_alpha summed. Their α are in the ratio of the `pure` gases'.
WallResistance mixture_wall(const Conditions& conditions, double alpha, const SpeciesValues& pure);

}  // namespace knudsen
