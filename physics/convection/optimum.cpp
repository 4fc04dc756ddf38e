#include "physics/convection/optimum.hpp"

#include <boost/math/tools/minima.hpp>

#include <algorithm>

#include "physics/convection/plate.hpp"

namespace knudsen {
namespace {

double blend_h_over_b(const Blending& blending, const Composition& gas) {
  return campo_h_over_b(gas_properties(gas, blending.temperature, blending.pressure, blending.mixing));
}

}  // namespace

Blend blend_at(const Blending& blending, double mass_fraction) {
  const Composition gas = with_mass_fraction(blending.gas, *blending.partner, mass_fraction);
  const GasProperties properties =
      gas_properties(gas, blending.temperature, blending.pressure, blending.mixing);
  const double h_over_b = campo_h_over_b(properties);
  const auto gain_over = [&](const Composition& other) {
    return h_over_b / blend_h_over_b(blending, other) - 1;
  };
  Blend blend{.mass_fraction = mass_fraction,
              .mole_fraction = fraction_of(gas, *blending.partner),
              .h_over_b = h_over_b,
              .prandtl = properties.prandtl(),
              .gain_over_gas = gain_over(blending.gas),
              .gain_over_helium = gain_over({{&species_named("He"), 1}}),
              .gain_over_air = gain_over({{&species_named("air"), 1}}),
              .warnings = property_warnings(gas, blending.temperature, blending.pressure)};
  append_warnings(blend.warnings, campo_warnings(blend.prandtl));
  return blend;
}

double best_mass_fraction(const Blending& blending) {
  // The search runs in mole fraction, where the peak is broad; a scan first, since the curve may have a dip
  // too.
  const auto mixed = [&](double fraction) {
    return with_fraction(blending.gas, *blending.partner, fraction);
  };
  const auto loss = [&](double fraction) {
    const Composition gas = mixed(fraction);
    return is_virial_gas(gas, blending.temperature, blending.pressure) ? -blend_h_over_b(blending, gas) : 0;
  };
  constexpr int steps = 40;
  std::vector<double> losses;
  for (int i = 0; i <= steps; ++i) losses.push_back(loss(1.0 * i / steps));
  const auto least = std::min_element(losses.begin(), losses.end());
  const double scanned = static_cast<double>(least - losses.begin()) / steps;
  const auto [refined, refined_loss] = boost::math::tools::brent_find_minima(
      loss, std::max(0.0, scanned - 1.0 / steps), std::min(1.0, scanned + 1.0 / steps), 24);
  return mass_fraction_of(mixed(refined_loss < *least ? refined : scanned), *blending.partner);
}

}  // namespace knudsen
