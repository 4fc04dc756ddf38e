// The one rule by which a rig file, a table's columns, an amendment or a flag changes a geometry.
#pragma once

#include <optional>

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// In m and m². What is absent stays as it was.
struct GeometryChange {
  std::optional<double> r_hot;
  std::optional<double> r_cold;
  std::optional<double> area;

  [[nodiscard]] bool gives_a_radius() const { return r_hot || r_cold; }
  /// So that it owes nothing to the geometry that it changes.
  [[nodiscard]] bool complete() const { return r_hot && r_cold; }
  bool operator==(const GeometryChange&) const = default;
};

/// The area follows the heater's radius until it is stated. Throws InputError for an impossible result.
inline Geometry changed_geometry(Geometry geometry, const GeometryChange& change) {
  const bool area_follows_radius = geometry.area == sphere_area(geometry.r_hot);
  geometry.r_hot = change.r_hot.value_or(geometry.r_hot);
  geometry.r_cold = change.r_cold.value_or(geometry.r_cold);
  geometry.area = change.area.value_or(area_follows_radius ? sphere_area(geometry.r_hot) : geometry.area);
  validate(geometry);
  return geometry;
}

}  // namespace knudsen
