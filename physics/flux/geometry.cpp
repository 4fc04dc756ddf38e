#include "physics/flux/geometry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

// Both in the order of the enumeration.
constexpr std::array<std::string_view, 4> shape_names{"sphere", "flat", "wire", "plates"};
constexpr std::array shape_curvatures{2, 2, 1, 0};

void validate_flat_edges(const Edges& edges, double r_cold) {
  const auto& [long_side, short_side, thickness] = edges;
  if (!(thickness > 0)) throw InputError("each edge of the plate (--size) must be above zero");
  const double corner = std::hypot(long_side, short_side, thickness) / 2;
  if (!(corner < r_cold)) {
    throw InputError(
        fmt::format("the plate (--size) does not fit in the chamber: its corners are {:g} m from its middle, "
                    "and the chamber's radius (--r-cold) is {:g} m. A bare number is in metres",
                    corner, r_cold));
  }
}

}  // namespace

std::string_view shape_name(Shape shape) { return shape_names.at(static_cast<std::size_t>(shape)); }

Shape parse_shape(std::string_view name) {
  const auto* found = std::find(shape_names.begin(), shape_names.end(), lowercase(trim(name)));
  if (found == shape_names.end()) {
    throw InputError(
        fmt::format("\"{}\" is not a geometry; choose sphere, flat, wire or plates", printable(name)));
  }
  return static_cast<Shape>(found - shape_names.begin());
}

int Geometry::curvature() const { return shape_curvatures.at(static_cast<std::size_t>(shape)); }

double Geometry::conduction_length() const {
  if (curvature() == 0) return gap();
  return curvature() == 1 ? r_hot * std::log(r_cold / r_hot) : r_hot * gap() / r_cold;
}

double Geometry::area_ratio() const { return curvature() == 0 ? 1 : std::pow(r_hot / r_cold, curvature()); }

double Geometry::rarefaction_length() const { return curvature() == 0 ? gap() : r_hot; }

std::optional<Edges> Geometry::flat_edges() const {
  if (shape != Shape::flat) return std::nullopt;
  Edges edges = size;
  std::sort(edges.begin(), edges.end(), std::greater());
  return edges;
}

void validate(const Geometry& geometry) {
  if (const auto edges = geometry.flat_edges()) validate_flat_edges(*edges, geometry.r_cold);
  if (!(geometry.area > 0)) throw InputError("the heater's area (--area) must be above zero");
  if (geometry.flat_edges() && !(geometry.r_hot < geometry.r_cold)) {
    throw InputError(
        fmt::format("the heater's area (--area) is {:g} m², more than that of the chamber's wall; a bare "
                    "number is in m², so write as in 308mm2",
                    geometry.area));
  }
  if (geometry.curvature() == 0) {
    if (!(geometry.gap() > 0)) throw InputError("the gap between the plates (--gap) must be above zero");
  } else if (!(geometry.r_hot > 0 && geometry.r_hot < geometry.r_cold)) {
    throw InputError(
        fmt::format("the heater's radius (--r-hot) is {:g} m and the chamber's (--r-cold) {:g} m; "
                    "the heater's must be positive and the smaller. A bare number is in metres",
                    geometry.r_hot, geometry.r_cold));
  }
}

void require_known_area(const Geometry& geometry) {
  if (geometry.area_known) return;
  throw InputError(
      fmt::format("the heater's area, which links a power to q, is not known; give {}",
                  geometry.shape == Shape::wire ? "the wire's --length" : "the hot plate's --area"));
}

}  // namespace knudsen
