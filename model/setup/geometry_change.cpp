#include "model/setup/geometry_change.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace knudsen {
namespace {

/// What the sizes give. Without a length a wire counts as 1 m long, and plates count as 1 m².
double area_from_sizes(const Geometry& geometry) {
  const auto& [a, b, c] = geometry.size;
  switch (geometry.shape) {
    case Shape::flat:
      return 2 * (a * b + b * c + c * a);
    case Shape::wire:
      return 2 * std::numbers::pi * geometry.r_hot * geometry.length.value_or(1);
    case Shape::plates:
      return 1;
    default:
      return sphere_area(geometry.r_hot);
  }
}

bool has_stated_area(const Geometry& geometry) {
  return geometry.shape == Shape::plates ? geometry.area_known : geometry.area != area_from_sizes(geometry);
}

void refuse_other_shapes_sizes(Shape shape, const GeometryChange& change) {
  const auto refuse = [&](bool given, bool belongs, std::string_view flag, std::string_view owners) {
    if (!given || belongs) return;
    // In the order of the enumeration.
    constexpr std::array takes{"--r-hot, --r-cold and --area", "--size, --r-cold and --area",
                               "--r-hot, --r-cold, --length, --wire-conductivity and --area",
                               "--gap, --area and --alpha-wall same"};
    throw InputError(fmt::format("{} belongs to --geometry {}, but the geometry is {}, which takes {}", flag,
                                 owners, shape_name(shape), takes.at(static_cast<std::size_t>(shape))));
  };
  const bool wire = shape == Shape::wire;
  refuse(change.r_hot.has_value(), shape == Shape::sphere || wire, "--r-hot", "sphere or wire");
  refuse(change.r_cold.has_value(), shape != Shape::plates, "--r-cold", "sphere, flat or wire");
  refuse(change.size.has_value(), shape == Shape::flat, "--size", "flat");
  refuse(change.length.has_value(), wire, "--length", "wire");
  refuse(change.wire_conductivity.has_value(), wire, "--wire-conductivity", "wire");
  refuse(change.gap.has_value(), shape == Shape::plates, "--gap", "plates");
  refuse(change.like_walls, shape == Shape::plates, "--alpha-wall same", "plates");
}

/// A new shape keeps the radii that mean the same to it, and needs every other size from the change.
void require_sizes_of_new_shape(const Geometry& before, Shape shape, const GeometryChange& change) {
  const auto require = [&](bool met, std::string_view what) {
    if (!met) throw InputError(fmt::format("--geometry {} needs {}", shape_name(shape), what));
  };
  if (shape == Shape::plates) return require(change.gap.has_value(), "the gap, as in --gap 10mm");
  if (shape == Shape::flat) require(change.size.has_value(), "the plate's edges, as in --size 11.8x12x0.4mm");
  const Geometry reference;
  // Radii that were given without a shape may have been a wire's all along.
  const auto kept = [&](double Geometry::*radius) {
    if (shape == Shape::wire) return !before.shape_stated && before.*radius != reference.*radius;
    return before.curvature() == 2;
  };
  require(change.r_hot || change.size || kept(&Geometry::r_hot), "the heater's radius, --r-hot");
  require(change.r_cold || kept(&Geometry::r_cold), "the radius of the wall around the heater, --r-cold");
}

/// Sizes that can only come from a missing unit or a mistaken flag.
void refuse_implausible_sizes(const Geometry& geometry) {
  if (geometry.length && *geometry.length <= 2 * geometry.r_hot) {
    throw InputError(fmt::format("the wire's length (--length) is {:g} m, but it is {:g} m thick (--r-hot)",
                                 *geometry.length, 2 * geometry.r_hot));
  }
  if (geometry.shape == Shape::plates && geometry.area_known && geometry.gap() > std::sqrt(geometry.area)) {
    throw InputError(
        fmt::format("the gap (--gap) is {:g} m, wider than plates of {:g} m² (--area) are; the model needs "
                    "plates that are wide beside their gap. A bare number is in metres",
                    geometry.gap(), geometry.area));
  }
}

}  // namespace

Geometry changed_geometry(Geometry geometry, const GeometryChange& change) {
  const Shape shape = change.shape.value_or(geometry.shape);
  refuse_other_shapes_sizes(shape, change);
  const double area = change.area.value_or(geometry.area);
  bool area_stated = has_stated_area(geometry);
  if (shape != geometry.shape) {
    require_sizes_of_new_shape(geometry, shape, change);
    if (geometry.shape_stated) area_stated = false;  // it was another heater's
    geometry = {.r_hot = geometry.r_hot, .r_cold = geometry.r_cold, .shape = shape};
  }
  geometry.shape_stated = geometry.shape_stated || change.shape;
  geometry.r_hot = shape == Shape::plates ? 0 : change.r_hot.value_or(geometry.r_hot);
  geometry.r_cold = change.gap.value_or(change.r_cold.value_or(geometry.r_cold));
  geometry.size = change.size.value_or(geometry.size);
  if (change.length) geometry.length = change.length;
  if (change.wire_conductivity) geometry.wire_conductivity = change.wire_conductivity;
  geometry.like_walls = geometry.like_walls || change.like_walls;

  area_stated = area_stated || change.area;
  geometry.area = area_stated ? area : area_from_sizes(geometry);
  geometry.area_known = area_stated || geometry.length || geometry.curvature() == 2;
  if (shape == Shape::flat) geometry.r_hot = std::sqrt(geometry.area / sphere_area(1));
  if (geometry.wire_conductivity && !geometry.length) {
    throw InputError("--wire-conductivity needs the wire's --length, on which the end losses depend");
  }
  validate(geometry);
  refuse_implausible_sizes(geometry);
  return geometry;
}

GeometryChange geometry_statement(const Geometry& geometry) {
  GeometryChange statement{.area = has_stated_area(geometry) ? std::optional(geometry.area) : std::nullopt,
                           .length = geometry.length,
                           .wire_conductivity = geometry.wire_conductivity,
                           .like_walls = geometry.like_walls};
  if (geometry.shape_stated) statement.shape = geometry.shape;
  (geometry.shape == Shape::plates ? statement.gap : statement.r_cold) = geometry.r_cold;
  if (geometry.shape == Shape::flat) {
    statement.size = geometry.size;
  } else if (geometry.shape != Shape::plates) {
    statement.r_hot = geometry.r_hot;
  }
  return statement;
}

Edges parse_size(std::string_view text) {
  std::string plain(text);
  for (const std::string_view times : {"×", "X", "*"}) plain = replace_all(plain, times, "x");
  const auto parts = split(plain, 'x');
  if (parts.size() != 3) {
    throw InputError(fmt::format("\"{}\" is not a plate's size; give its three edges, as in 11.8x12x0.4mm",
                                 printable(text)));
  }
  // A unit after the last edge serves those that have none.
  const std::string_view last = trim(parts.back());
  const std::string_view unit = last.substr(std::min(last.find_first_not_of("0123456789+-.eE"), last.size()));
  Edges size{};
  for (std::size_t i = size.size(); i-- > 0;) {
    const std::string edge = fmt::format("{}{}", parts[i], parse_number(parts[i]) ? unit : "");
    size.at(i) = parse_quantity(edge, Dimension::length);
    if (size.at(i) <= 0)
      throw InputError(fmt::format("each edge of \"{}\" must be above zero", printable(text)));
  }
  return size;
}

std::string size_text(const Edges& size) {
  return fmt::format("{:.12g}x{:.12g}x{:.12g}mm", size[0] * 1e3, size[1] * 1e3, size[2] * 1e3);
}

}  // namespace knudsen
