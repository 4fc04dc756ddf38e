// What kinetic theory needs to know about the collisions of two species, like or unlike.
#pragma once

#include "physics/gas/species.hpp"

namespace knudsen {

/// In the first Chapman–Enskog approximation, with the collision integrals Ω(l,s)* reduced by those
/// of rigid spheres.
struct Collision {
  double pressure_diffusion;  // p·D, Pa m²/s
  double a_star;              // Ω22*/Ω11*
  double b_star;              // (5 Ω12* − 4 Ω13*)/Ω11*
  bool measured;              // p·D rests on measurements, and not on a combining rule
};

/// A like pair gives back the table's viscosity, as 5 M pD / (6 A* R T).
Collision collision(const Species& first, const Species& second, double temperature);

}  // namespace knudsen
