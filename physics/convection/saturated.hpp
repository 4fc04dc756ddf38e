// An enclosure with wet walls, so that its gas is saturated with vapour everywhere. By the analogy of
// Close and Sheridan it convects like one fluid with altered properties; see docs/physics/convection.md.
#pragma once

#include <string>
#include <vector>

#include "physics/gas/gas_properties.hpp"

namespace knudsen {

struct WetEnclosure {
  const Species* vapour = nullptr;
  Composition gas;         // dry
  double temperature = 0;  // K, the mean
  double pressure = 0;     // Pa, of both together
  double length = 0;       // m
  double delta_t = 0;      // K
  MixingRule mixing = MixingRule::chapman_enskog;
};

struct SaturatedTransfer {
  double vapour_pressure;  // Pa
  double mass_ratio;       // m, of vapour to gas
  double density;          // kg/m³
  double beta_s;           // 1/K; negative where the warmer mixture is the denser
  double k_s;              // W/(m K)
  double c_s;              // J/(kg K), per kg of dry gas
  double prandtl;
  double grashof;  // from the magnitude of β_s
  double lewis;    // k/(ρ c_p D), without the latent heat
  double nusselt;
  double h;      // W/(m² K)
  double h_dry;  // the same correlation without the vapour
  std::vector<std::string> warnings;
};

/// Throws InputError at or above the boiling point, and for a vapour without saturation data.
SaturatedTransfer saturated_transfer(const WetEnclosure& enclosure);

}  // namespace knudsen
