// A hot wire whose ends are at the wall's temperature loses heat along itself as well as sideways, and more
// so as gas enters. See docs/physics/heat-flux.md. Without a wire_conductivity the ends lose nothing.
#pragma once

#include <optional>

#include "physics/flux/geometry.hpp"

namespace knudsen {

/// All powers are in W.
class WireEnds {
 public:
  /// `delta_t` is the heater's mean temperature above the wall's.
  WireEnds(const Geometry& geometry, double delta_t);

  /// What the heater needs when gas and radiation take `sideways` from its surface.
  [[nodiscard]] double total_power(double sideways) const;
  /// The inverse.
  [[nodiscard]] double sideways_power(double total) const;
  /// Its derivative.
  [[nodiscard]] double sideways_slope(double total) const;

  /// What the gas takes, from the heater's power and its power in vacuum. Without that, radiation stays in.
  [[nodiscard]] double gas_power(double total, std::optional<double> vacuum) const;
  /// The inverse.
  [[nodiscard]] double total_with_gas(double gas, std::optional<double> vacuum) const;

 private:
  double unit_ = 0;  // 4kSΔT/ℓ, so that z² = sideways/unit; 0 if the ends are left out
};

}  // namespace knudsen
