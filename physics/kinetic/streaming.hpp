// One species' flight along the chords, as a linear map from its source to what it carries away.
//
// With λ the free path at speed c, the perturbation obeys λ h′ = S − h. Its part h⁺ that is even in the
// direction of flight obeys −λ² h⁺″ + h⁺ = S⁺ − λ S⁻′, and its odd part is h⁻ = S⁻ − λ h⁺′. A Maxwell wall
// that emits h_w is then the condition h⁻ = α/(2 − α) · (h_w − h⁺), with h⁻ pointing into the gas.
#pragma once

#include "physics/kinetic/mesh.hpp"

namespace knudsen::kinetic {

class Streaming {
 public:
  /// `free_path` is that of a molecule with c = 1. The mesh must outlive this.
  Streaming(const Mesh& mesh, double free_path, double alpha_wall);

  /// Row by row, the moments of S − h as a function of the unknowns of S. The heater's two rows are the
  /// mass and energy that leave it, times the free path.
  [[nodiscard]] Matrix balance(double alpha) const;

 private:
  const Mesh* mesh_;
  double free_path_;
  double alpha_wall_;
  Matrix passing_;  // the share of the chords that miss the heater, which holds for every α
};

}  // namespace knudsen::kinetic
