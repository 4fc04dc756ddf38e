// The heater and the wall around it. See docs/physics/heat-flux.md.
#pragma once

#include <array>
#include <numbers>
#include <optional>
#include <string_view>

namespace knudsen {

constexpr double sphere_area(double radius) { return 4 * std::numbers::pi * radius * radius; }

enum class Shape {
  sphere,  // in a concentric sphere
  flat,    // a rectangular plate in the middle of a sphere
  wire,    // along the axis of a tube
  plates,  // parallel, and wide beside their gap
};

std::string_view shape_name(Shape shape);
Shape parse_shape(std::string_view name);

/// A flat heater's three edges, in m.
using Edges = std::array<double, 3>;

/// Every shape is, or stands for, a one-dimensional gap from a hot wall at r_hot to a cold one at r_cold.
/// Models ask the questions below, and not for the shape. The defaults are the reference rig's, as a sphere.
/// Make any other with changed_geometry (model/setup/), which keeps the members consistent.
struct Geometry {
  double r_hot = 4.95e-3;            // m; flat: of the sphere of equal area; plates: 0
  double r_cold = 49.5e-3;           // m; plates: their gap
  double area = sphere_area(r_hot);  // m²; turns power into q
  Shape shape = Shape::sphere;
  bool shape_stated = false;                // if not, the sphere is only assumed
  Edges size{};                             // flat, in the order given
  std::optional<double> length;             // wire, m
  std::optional<double> wire_conductivity;  // wire, W/(m·K); without it the end losses stay in q
  bool area_known = true;  // a wire without a length and plates without an area have a stand-in, and no power
  bool like_walls = false;  // plates: the cold one has the hot one's α, whatever alpha_wall is

  /// The power of r with which a surface grows: 0 between plates, 1 between cylinders, 2 between spheres.
  [[nodiscard]] int curvature() const;
  [[nodiscard]] double gap() const { return r_cold - r_hot; }
  /// L in q_C = ∫ κ dT / L.
  [[nodiscard]] double conduction_length() const;
  /// A1/A2: the hot wall's area over the cold one's.
  [[nodiscard]] double area_ratio() const;
  /// The length of the rarefaction δ: r_hot, or the gap between plates.
  [[nodiscard]] double rarefaction_length() const;
  /// The long side, the short side and the thickness, if the heater is a flat plate.
  [[nodiscard]] std::optional<Edges> flat_edges() const;

  bool operator==(const Geometry&) const = default;
};

/// Throws InputError for what no rig can be, such as R_H ≥ R_C.
void validate(const Geometry& geometry);

/// Throws InputError for a wire without a length, or plates without an area.
void require_known_area(const Geometry& geometry);

}  // namespace knudsen
