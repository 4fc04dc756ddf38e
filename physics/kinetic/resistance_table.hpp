// The gas's resistance, solved for on a lattice of rarefactions and α and interpolated in between.
#pragma once

#include <array>
#include <memory>
#include <mutex>

#include "physics/kinetic/network.hpp"

namespace knudsen::kinetic {

/// Safe across threads. Each rarefaction of the lattice is solved for once, when it is first needed.
class ResistanceTable {
 public:
  /// The one table that serves all conditions close to these. Its values do not depend on which came first.
  static std::shared_ptr<const ResistanceTable> shared(const Conditions& conditions);

  ResistanceTable(const ModelGas& gas, const Gap& gap) : network_(gas, gap) {}

  /// Solves for a range of rarefactions on all cores.
  void prepare(double least, double greatest) const;

  /// With a continuous slope in every argument. The rarefaction is one that Network gives.
  [[nodiscard]] GasResistance at(double rarefaction, const PerSpecies<double>& alphas) const;

  static constexpr std::size_t alpha_nodes = 4;

 private:
  using AlphaGrid = std::array<std::array<GasResistance, alpha_nodes>, alpha_nodes>;
  struct Level {
    std::once_flag solved;
    AlphaGrid values{};
  };

  [[nodiscard]] const AlphaGrid& level(std::size_t index) const;
  [[nodiscard]] AlphaGrid solve_level(double rarefaction) const;

  Network network_;
  mutable std::array<Level, 40> levels_;
};

}  // namespace knudsen::kinetic
