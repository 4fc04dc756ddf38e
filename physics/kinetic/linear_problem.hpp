// Heat flow across the gap for a small ΔT: the kinetic equation itself.
#pragma once

#include <vector>

#include "physics/flux/geometry.hpp"
#include "physics/kinetic/streaming.hpp"

namespace knudsen::kinetic {

struct Gap {
  Geometry geometry;
  double alpha_wall = 1;  // unless the geometry has like walls
};

/// q/ΔT of one species in free flight with α = 1, per unit of the total pressure, in m/(s K).
double free_conductance(const ModelGas& gas, std::size_t species);

struct LinearSolution {
  /// [a][b]: the flux that species a takes from the heater when that is 1 K warmer to species b, W/(m² K).
  /// Like plates share that kelvin between them.
  PairMatrix conductance{};
  std::vector<double> radii;    // m
  std::vector<double> profile;  // q/ΔT at those radii, from the distribution's third moment

  /// q/ΔT on the heater.
  [[nodiscard]] double total() const;
};

/// Holds what solutions at one pressure share.
class LinearProblem {
 public:
  LinearProblem(const ModelGas& gas, const Gap& gap, double pressure, const Resolution& resolution = {});
  LinearProblem(const LinearProblem&) = delete;
  LinearProblem& operator=(const LinearProblem&) = delete;

  /// The part of the work that depends on one species' α alone, for 0 < α < 2.
  [[nodiscard]] Matrix balance(std::size_t species, double alpha) const;
  [[nodiscard]] LinearSolution solve(const PerSpecies<const Matrix*>& balances) const;
  [[nodiscard]] LinearSolution solve(const PerSpecies<double>& alphas) const;

 private:
  [[nodiscard]] Matrix coupled_system(const PerSpecies<const Matrix*>& balances) const;

  ModelGas gas_;
  Gap gap_;
  double pressure_;
  PerSpecies<double> free_path_{};  // in the mesh's unit
  Mesh mesh_;
  std::vector<Streaming> streaming_;
};

}  // namespace knudsen::kinetic
