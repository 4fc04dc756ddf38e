#include "physics/kinetic/flat_plate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "physics/kinetic/numerics.hpp"
#include "physics/kinetic/plate_table.hpp"

namespace knudsen {
namespace {

namespace plate_table = kinetic::plate_table;

/// The reach of the particle simulations.
constexpr double greatest_checked_delta = 2;
constexpr double least_checked_chamber = 5;  // in radii of the sphere of equal area

/// Lagrange's, in the coordinate in which m is nearest to a polynomial.
template <std::size_t Count, typename Coordinate>
std::array<double, Count> plate_weights(std::array<double, Count> nodes, double value,
                                        Coordinate coordinate) {
  const double held = std::clamp(value, nodes.front(), nodes.back());
  std::ranges::transform(nodes, nodes.begin(), coordinate);
  return kinetic::lagrange_weights(nodes, coordinate(held));
}

double tabulated_plate_factor(const Edges& edges, double rarefaction) {
  const auto& [length, width, thickness] = edges;
  std::array<double, plate_table::rarefactions.size() + 1> rarefactions{};
  *std::ranges::copy(plate_table::rarefactions, rarefactions.begin()).out = INFINITY;

  const auto by_length =
      plate_weights(plate_table::lengths, length / width, [](double x) { return std::log(x); });
  const auto by_thickness =
      plate_weights(plate_table::thicknesses, thickness / width, [](double x) { return std::sqrt(x); });
  const auto by_rarefaction =
      plate_weights(rarefactions, rarefaction, [](double x) { return 1 / (x + 0.16); });
  double factor = 0;
  for (std::size_t row = 0; row < plate_table::factors.size(); ++row) {
    const double weight = by_length[row / by_thickness.size()] * by_thickness[row % by_thickness.size()];
    for (std::size_t k = 0; k < rarefactions.size(); ++k) {
      factor += weight * by_rarefaction[k] * plate_table::factors[row][k];
    }
  }
  return factor;
}

}  // namespace

double flat_plate_factor(const Geometry& geometry, double rarefaction) {
  const auto edges = geometry.flat_edges();
  if (!edges) return 1;
  // What the plate adds to the resistance arises close to it, and so is the same in any chamber.
  const double to_table =
      (1 - 1 / plate_table::chamber_radius) * geometry.r_hot / geometry.conduction_length();
  return 1 + to_table * (tabulated_plate_factor(*edges, to_table * rarefaction) - 1);
}

std::vector<std::string> flat_plate_warnings(const Conditions& conditions, double pressure) {
  const Geometry& geometry = conditions.geometry;
  const auto edges = geometry.flat_edges();
  if (!edges) return {};
  std::vector<std::string> warnings;
  const auto beyond = [](double value, double limit) { return value > 1.01 * limit; };  // sizes are rounded
  const auto warn = [&](const std::string& fact) {
    warnings.push_back("unchecked range: the kinetic model of a flat heater " + fact);
  };

  const auto& [length, width, thickness] = *edges;
  if (beyond(length / width, plate_table::lengths.back()) ||
      beyond(thickness / width, plate_table::thicknesses.back())) {
    warn(fmt::format(
        "covers plates up to {:g} widths long and {:g} thick, and this one is {:.3g} long and {:.3g} thick; "
        "it is taken for the nearest of those, so keep to low pressures, where the shape hardly matters",
        plate_table::lengths.back(), plate_table::thicknesses.back(), length / width, thickness / width));
  }
  if (beyond(least_checked_chamber * geometry.r_hot, geometry.r_cold)) {
    warn(
        fmt::format("has been checked in chambers of {:.3g} mm radius or more for a plate of this area, and "
                    "this one has {:.3g} mm",
                    1e3 * least_checked_chamber * geometry.r_hot, 1e3 * geometry.r_cold));
  }
  const double delta = rarefaction(conditions.gas, conditions.t_cold, pressure, geometry.r_hot);
  if (beyond(delta, greatest_checked_delta)) {
    warn(fmt::format("has been checked up to δ = {:g}, which is {:.3g} Pa here, and {:.3g} Pa is beyond that",
                     greatest_checked_delta, pressure * greatest_checked_delta / delta, pressure));
  }
  return warnings;
}

}  // namespace knudsen
