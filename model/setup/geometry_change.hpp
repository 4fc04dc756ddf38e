// The one rule by which a rig file, a table's columns, an amendment or a flag changes a geometry.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// In SI units. What is absent stays as it was.
struct GeometryChange {
  std::optional<double> r_hot;
  std::optional<double> r_cold;
  std::optional<double> area;
  std::optional<Shape> shape;
  std::optional<Edges> size;
  std::optional<double> length;
  std::optional<double> wire_conductivity;
  std::optional<double> gap;
  bool like_walls = false;  // --alpha-wall same; a number for the wall's α undoes it

  /// So that the geometry is no longer the reference rig's.
  [[nodiscard]] bool gives_a_size() const { return r_hot || r_cold || size || gap; }
  /// So that it owes nothing to the geometry that it changes.
  [[nodiscard]] bool complete() const { return gap || ((r_hot || size) && r_cold); }
  bool operator==(const GeometryChange&) const = default;
};

/// The area follows the heater's size until it is stated. Throws InputError for an impossible result, for a
/// size that the shape lacks, and for one that belongs to another shape.
Geometry changed_geometry(Geometry geometry, const GeometryChange& change);

/// The change that makes this geometry out of the default one.
GeometryChange geometry_statement(const Geometry& geometry);

/// "11.8x12x0.4mm". Throws InputError; the caller adds where it stood.
Edges parse_size(std::string_view text);
/// The same, in mm.
std::string size_text(const Edges& size);

}  // namespace knudsen
