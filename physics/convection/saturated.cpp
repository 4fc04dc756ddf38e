#include "physics/convection/saturated.hpp"

#include <boost/math/tools/roots.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "physics/convection/plate.hpp"
#include "physics/gas/collisions.hpp"
#include "physics/gas/vapour.hpp"

namespace knudsen {
namespace {

constexpr double lewis_tolerance = 1.5;  // as a factor either way

const Vapour& enclosure_vapour(const WetEnclosure& enclosure) {
  const Vapour* vapour = find_vapour(*enclosure.vapour);
  if (vapour == nullptr) {
    std::vector<std::string> known;
    for (const Vapour& row : all_vapours()) known.emplace_back(row.name);
    throw InputError(fmt::format("there are no saturation data for {}; as the vapour use {}",
                                 enclosure.vapour->name, join(known, " or ")));
  }
  if (fraction_of(enclosure.gas, *enclosure.vapour) > 0) {
    throw InputError(fmt::format("the gas contains the vapour, {}; give the dry gas alone", vapour->name));
  }
  return *vapour;
}

void refuse_boiling(const WetEnclosure& enclosure, const Vapour& vapour) {
  if (enclosure.temperature >= enclosure.vapour->critical.temperature) {
    throw InputError(
        fmt::format("{} is above its boiling point at any pressure beyond {:.1f} K; lower the temperature",
                    vapour.name, enclosure.vapour->critical.temperature));
  }
  const auto excess = [&](double temperature) { return vapour.pressure(temperature) - enclosure.pressure; };
  if (excess(enclosure.temperature) < 0) return;
  const double boiling = boost::math::tools::bisect(excess, 1.0, enclosure.temperature,
                                                    boost::math::tools::eps_tolerance<double>(30))
                             .first;
  throw InputError(
      fmt::format("the temperature is at or above the boiling point of {}, {:.2f} K ({:.2f} °C) at {:.6g} "
                  "Pa, so no gas remains; lower the temperature or raise the pressure",
                  vapour.name, boiling, boiling - zero_celsius, enclosure.pressure));
}

/// β_s = β [1 − m/(1 + m) · (M_c − M_d) h_fg/(RT)].
double saturated_expansion(const WetEnclosure& enclosure, const Vapour& vapour, double temperature) {
  const double fraction = std::min(1.0, vapour.pressure(temperature) / enclosure.pressure);
  const double by_mass =
      mass_fraction_of(with_fraction(enclosure.gas, *enclosure.vapour, fraction), *enclosure.vapour);
  const double heavier = enclosure.vapour->molar_mass - molar_mass(enclosure.gas);
  return (1 - by_mass * heavier * vapour.latent_heat(temperature) / (gas_constant * temperature)) /
         temperature;
}

/// dm/dT along the saturation line, for m ∝ p_sat/(p − p_sat).
double mass_ratio_slope(const WetEnclosure& enclosure, const Vapour& vapour, double mass_ratio) {
  constexpr double step = 1e-3;  // K
  const double t = enclosure.temperature;
  const double log_slope = std::log(vapour.pressure(t + step) / vapour.pressure(t - step)) / (2 * step);
  return mass_ratio * log_slope / (1 - vapour.pressure(t) / enclosure.pressure);
}

/// Blanc's law, for a dry gas that is itself a mixture.
double vapour_diffusivity(const WetEnclosure& enclosure) {
  double resistance = 0;
  for (const auto& [species, fraction] : enclosure.gas) {
    resistance += fraction / collision(*enclosure.vapour, *species, enclosure.temperature).pressure_diffusion;
  }
  return 1 / (resistance * enclosure.pressure);
}

double enclosure_nusselt(double grashof, double prandtl) { return 0.545 * std::pow(grashof * prandtl, 0.25); }

double dry_enclosure_h(const WetEnclosure& enclosure) {
  const GasProperties dry =
      gas_properties(enclosure.gas, enclosure.temperature, enclosure.pressure, enclosure.mixing);
  const double grashof = dry.grashof(enclosure.delta_t / enclosure.temperature, enclosure.length);
  return enclosure_nusselt(grashof, dry.prandtl()) * dry.conductivity / enclosure.length;
}

std::vector<std::string> saturated_warnings(const WetEnclosure& enclosure, const Vapour& vapour,
                                            const SaturatedTransfer& result) {
  std::vector<std::string> warnings = laminar_warnings(result.grashof, result.prandtl, thin_layer_rayleigh);
  if (result.lewis > lewis_tolerance || result.lewis < 1 / lewis_tolerance) {
    warnings.push_back(
        fmt::format("the Lewis number is outside the range {:.2f} to {}, and the analogy needs it near 1; h "
                    "is an estimate",
                    1 / lewis_tolerance, lewis_tolerance));
  }
  const double cold = enclosure.temperature - enclosure.delta_t / 2;
  const double hot = enclosure.temperature + enclosure.delta_t / 2;
  if (saturated_expansion(enclosure, vapour, cold) * saturated_expansion(enclosure, vapour, hot) <= 0) {
    warnings.emplace_back(
        "the buoyancy reverses between the walls, so one Grashof number does not describe the flow");
  }
  if (vapour.pressure(hot) >= enclosure.pressure) warnings.emplace_back("the liquid boils on the hot wall");
  if (cold < vapour.freezing_point) warnings.emplace_back("the liquid freezes on the cold wall");
  if (const Species* species = condensing_species(enclosure.gas, cold, enclosure.pressure)) {
    warnings.push_back(
        fmt::format("{} would condense too, and the analogy is for a gas that does not", species->name));
  }
  return warnings;
}

}  // namespace

SaturatedTransfer saturated_transfer(const WetEnclosure& enclosure) {
  const Vapour& vapour = enclosure_vapour(enclosure);
  const double temperature = enclosure.temperature;
  if (enclosure.delta_t >= 2 * temperature) {
    throw InputError("the cold wall would be below absolute zero; lower the temperature difference");
  }
  refuse_boiling(enclosure, vapour);
  const double fraction = vapour.pressure(temperature) / enclosure.pressure;
  const Composition wet = with_fraction(enclosure.gas, *enclosure.vapour, fraction);
  const GasProperties mixture = gas_properties(wet, temperature, enclosure.pressure, enclosure.mixing);
  const double m = fraction / (1 - fraction) * enclosure.vapour->molar_mass / molar_mass(enclosure.gas);
  const double latent = vapour.latent_heat(temperature) * mass_ratio_slope(enclosure, vapour, m);
  const double dry_density = mixture.density / (1 + m);
  const double diffusivity = vapour_diffusivity(enclosure);

  SaturatedTransfer result{};
  result.vapour_pressure = vapour.pressure(temperature);
  result.mass_ratio = m;
  result.density = mixture.density;
  result.beta_s = saturated_expansion(enclosure, vapour, temperature);
  // ρ_m (1 + m) d/dT [m/(1 + m)] is ρ_d dm/dT, and dh_m/dT − h_l dm/dT is (1 + m) c_p + h_fg dm/dT.
  result.k_s = mixture.conductivity + dry_density * diffusivity * latent;
  result.c_s = (1 + m) * mixture.cp + latent;
  result.prandtl = dry_density * result.c_s * mixture.viscosity / (mixture.density * result.k_s);
  result.grashof = mixture.grashof(result.beta_s * enclosure.delta_t, enclosure.length);
  result.lewis = mixture.conductivity / (mixture.density * mixture.cp * diffusivity);
  result.nusselt = enclosure_nusselt(result.grashof, result.prandtl);
  result.h = result.nusselt * result.k_s / enclosure.length;
  result.h_dry = dry_enclosure_h(enclosure);
  result.warnings = temperature_warnings(wet, temperature);
  append_warnings(result.warnings, density_warnings(wet, temperature, enclosure.pressure));
  append_warnings(result.warnings, saturated_warnings(enclosure, vapour, result));
  return result;
}

}  // namespace knudsen
