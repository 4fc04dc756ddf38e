// The plate's capacitance by boundary elements: panels of uniform charge, narrowing towards the edges.
#include <cmath>
#include <vector>

#include "physics/kinetic/numerics.hpp"
#include "plate.hpp"

namespace knudsen::plate_table {
namespace {

using Place = std::array<double, 3>;

/// A rectangle between two corners, across the axis `normal`.
struct Panel {
  std::size_t normal;
  Place low, high;

  /// ∫ dA/r.
  [[nodiscard]] double potential(const Place& at) const {
    const std::size_t u = (normal + 1) % 3;
    const std::size_t v = (normal + 2) % 3;
    const double z = std::abs(low[normal] - at[normal]) + 1e-12;
    const auto primitive = [&](const Place& by_u, const Place& by_v) {
      const double x = by_u[u] - at[u];
      const double y = by_v[v] - at[v];
      return x * std::asinh(y / std::hypot(x, z)) + y * std::asinh(x / std::hypot(y, z)) -
             z * std::atan(x * y / (z * std::hypot(x, y, z)));
    };
    return primitive(high, high) - primitive(high, low) - primitive(low, high) + primitive(low, low);
  }
  [[nodiscard]] double area() const {
    const auto side = [&](std::size_t k) { return high[k % 3] - low[k % 3]; };
    return side(normal + 1) * side(normal + 2);
  }
};

/// Those of one octant.
std::vector<Panel> plate_panels(const HalfEdges& plate) {
  constexpr int strips = 12;
  std::vector<Panel> panels;
  for (std::size_t normal = 0; normal < 3; ++normal) {
    const auto corner = [&](int i, int j) {
      Place place = plate;
      place[(normal + 1) % 3] *= 1 - std::pow(1 - double(i) / strips, 3);
      place[(normal + 2) % 3] *= 1 - std::pow(1 - double(j) / strips, 3);
      return place;
    };
    for (int i = 0; i < strips; ++i) {
      for (int j = 0; j < strips; ++j) panels.push_back({normal, corner(i, j), corner(i + 1, j + 1)});
    }
  }
  std::erase_if(panels, [](const Panel& panel) { return panel.area() == 0; });
  return panels;
}

}  // namespace

double capacitance(const HalfEdges& plate) {
  const auto panels = plate_panels(plate);
  kinetic::Matrix influence(panels.size(), panels.size());
  kinetic::Matrix potential(panels.size(), 1);
  for (std::size_t i = 0; i < panels.size(); ++i) {
    potential[i][0] = 1;
    for (unsigned image = 0; image < 8; ++image) {
      Place centre{};
      for (std::size_t k = 0; k < 3; ++k) {
        centre[k] = (panels[i].low[k] + panels[i].high[k]) * (((image >> k) & 1) != 0 ? -0.5 : 0.5);
      }
      for (std::size_t j = 0; j < panels.size(); ++j) influence[i][j] += panels[j].potential(centre);
    }
  }
  const kinetic::Matrix density = kinetic::solve_dense(influence, potential);
  double charge = 0;
  for (std::size_t i = 0; i < panels.size(); ++i) charge += 8 * density[i][0] * panels[i].area();
  return charge;
}

}  // namespace knudsen::plate_table
