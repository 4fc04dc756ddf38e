#include "model/setup/geometry_text.hpp"

#include <fmt/format.h>

#include "base/json.hpp"
#include "base/text.hpp"
#include "model/setup/setup_change.hpp"

namespace knudsen {

std::string geometry_text(const Geometry& geometry) {
  const GeometryChange sizes = geometry_statement(geometry);
  std::vector<std::string> parts;
  const auto add_length = [&](std::string_view name, std::optional<double> length) {
    if (length) parts.push_back(fmt::format("{} {:g} mm", name, *length * 1e3));
  };
  if (sizes.shape) parts.emplace_back(shape_name(*sizes.shape));
  if (sizes.size) parts.push_back(size_text(*sizes.size));
  add_length("R_H =", sizes.r_hot);
  add_length("R_C =", sizes.r_cold);
  add_length("length", sizes.length);
  add_length("gap", sizes.gap);
  if (sizes.wire_conductivity) parts.push_back(fmt::format("k = {:g} W/(m·K)", *sizes.wire_conductivity));
  if (geometry.area_known) parts.push_back(fmt::format("A = {:.5g} mm²", geometry.area * 1e6));
  if (sizes.like_walls) parts.emplace_back("both with the same α");
  return join(parts, ", ");
}

Json geometry_json(const Geometry& geometry) {
  const GeometryChange sizes = geometry_statement(geometry);
  return {{"geometry", shape_name(geometry.shape)},
          {"geometry_stated", geometry.shape_stated},
          {"r_hot", sizes.gap ? Json() : Json(geometry.r_hot)},
          {"r_cold", or_null(sizes.r_cold)},
          {"area", geometry.area_known ? Json(geometry.area) : Json()},
          {"size", or_null(sizes.size)},
          {"length", or_null(sizes.length)},
          {"wire_conductivity", or_null(sizes.wire_conductivity)},
          {"gap", or_null(sizes.gap)}};
}

void add_recorded_shape(Json& record, const Geometry& geometry) {
  if (geometry.shape_stated) record["shape"] = change_json({.geometry = geometry_statement(geometry)});
}

void take_recorded_shape(const Json& record, Geometry& geometry) {
  if (record.contains("shape")) geometry = changed_geometry({}, read_change(record.at("shape")).geometry);
}

}  // namespace knudsen
