// A geometry in words and in JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>

#include "physics/flux/geometry.hpp"

namespace knudsen {

/// "wire, R_H = 0.025 mm, R_C = 5 mm, length 220 mm, A = 34.558 mm²"
std::string geometry_text(const Geometry& geometry);

/// For output: `geometry`, `geometry_stated` and every size, null where the shape has no such thing.
nlohmann::ordered_json geometry_json(const Geometry& geometry);

/// A record of a run holds a sphere's three numbers. These add a stated shape to it, and take one from it.
void add_recorded_shape(nlohmann::ordered_json& record, const Geometry& geometry);
void take_recorded_shape(const nlohmann::ordered_json& record, Geometry& geometry);

}  // namespace knudsen
