// Where gases condense.
#pragma once

#include "physics/gas/composition.hpp"

namespace knudsen {

/// A substance that is liquid at room conditions, along its saturation line.
struct Vapour {
  using Column = std::array<double, 6>;

  std::string_view name;  // in the species table
  double freezing_point;  // K
  Column temperatures;    // K, ascending
  Column pressures;       // Pa
  Column latent_heats;    // J/kg

  [[nodiscard]] double pressure(double temperature) const;
  [[nodiscard]] double latent_heat(double temperature) const;
};

std::span<const Vapour> all_vapours();
/// Null if the species has no row.
const Vapour* find_vapour(const Species& species);

/// In Pa: from the vapours' table, or else estimated from the acentric factor. Infinite above the critical
/// point.
double saturation_pressure(const Species& species, double temperature);

/// The first component whose partial pressure reaches its saturation pressure, or null.
const Species* condensing_species(const Composition& gas, double temperature, double pressure);

}  // namespace knudsen
