// The share of a second gas that carries the most heat from a vertical plate, by Campo's correlation.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "physics/gas/gas_properties.hpp"

namespace knudsen {

/// The partners of helium that Campo and Papari studied.
inline constexpr std::array<std::string_view, 7> helium_partners{"N2",  "O2",  "Xe", "CO2",
                                                                 "CH4", "CF4", "SF6"};

struct Blending {
  Composition gas;
  const Species* partner = nullptr;
  double temperature = 0;  // K, of the film
  double pressure = 0;     // Pa
  MixingRule mixing = MixingRule::chapman_enskog;
};

/// A gain is h/h_other − 1, at the same plate and temperatures.
struct Blend {
  double mass_fraction;  // of the partner
  double mole_fraction;
  double h_over_b;
  double prandtl;
  double gain_over_gas;
  double gain_over_helium;
  double gain_over_air;
  std::vector<std::string> warnings;
};

Blend blend_at(const Blending& blending, double mass_fraction);

/// Among the mixtures that do not condense. Exactly 0 or 1 where none beats the pure gases.
double best_mass_fraction(const Blending& blending);

}  // namespace knudsen
