// The gap between the walls as radial elements, and the chords along which molecules cross it.
// Lengths are in heater radii. For plates they are in gaps, and the plates lie at r = 1 and 2.
#pragma once

#include <cstddef>
#include <vector>

#include "physics/kinetic/numerics.hpp"
#include "physics/kinetic/symmetry.hpp"

namespace knudsen::kinetic {

/// The default holds the heat flow within 0.2 % at every node. The flux on the heater converges far sooner.
struct Resolution {
  std::size_t degree = 5;          // of the polynomials in ln r on each element
  double wall_element = 0.05;      // the thinnest one, in free paths or a like share of the gap
  double growth = 5;               // from one element to the next, away from a wall
  double widest_element = 0.8;     // in ln r
  std::size_t heater_chords = 14;  // that end on the heater
  std::size_t passing_chords = 8;  // that turn within each element
  std::size_t speeds = 8;
};

/// Enough for the flux on the heater, in a tenth of the time.
inline constexpr Resolution flux_resolution{.degree = 3,
                                            .wall_element = 0.2,
                                            .growth = 6,
                                            .widest_element = 0.9,
                                            .heater_chords = 6,
                                            .passing_chords = 4,
                                            .speeds = 6};

// One species' unknowns: the density and temperature of what the heater emits, then each node's moments.
inline constexpr std::size_t emitted_density = 0;
inline constexpr std::size_t emitted_temperature = 1;
inline constexpr std::size_t first_moment = 2;
constexpr std::size_t unknown_at(std::size_t node, std::size_t moment) {
  return first_moment + node * moment_count + moment;
}
constexpr Moment moment_of(std::size_t unknown) { return Moment{(unknown - first_moment) % moment_count}; }

/// A straight path from the heater, or from its own closest approach to the centre, out to the wall.
/// It has the mesh's nodes from `first_node` on, and u and v below are its shape functions.
struct Chord {
  double weight = 0;
  std::size_t first_node = 0;
  Matrix mass;       // ∫ u v ds, as [node][distance to a later node]
  Matrix stiffness;  // ∫ u′ v′ ds, likewise
  /// ∫ source · v ds, with v′ for the heat flow, which is odd in μ, as [node][unknown − first_load(node)].
  Matrix load;

  [[nodiscard]] std::size_t degree() const { return mass.columns() - 1; }
  /// A node's load spans the elements that touch it.
  [[nodiscard]] std::size_t first_load(std::size_t node) const {
    return unknown_at(first_node + (node == 0 ? 0 : (node - 1) / degree() * degree()), 0);
  }
};

struct Mesh {
  std::size_t degree = 0;
  std::vector<double> radii;  // of the nodes
  std::vector<SpeedGroup> speeds;
  std::vector<Chord> heater_chords;
  std::vector<Chord> passing_chords;
  /// The inner products of the unknowns' shape functions over position and velocity. They are summed
  /// along the chords, like the transport, so that mass and energy are conserved to rounding.
  Matrix overlap;

  [[nodiscard]] std::size_t unknowns() const { return unknown_at(radii.size(), 0); }
};

/// Graded towards both walls, down to a fraction of the shortest free path.
Mesh make_mesh(const Symmetry& symmetry, double outer_radius, double free_path, const Resolution& resolution);

}  // namespace knudsen::kinetic
