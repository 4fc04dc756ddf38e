// The flux at one point as a function of α alone: all that a solver's inner loop needs.
#pragma once

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

struct PointModel {
  double p = 0;            // Pa
  double slope = 0;        // q_FM / (α p), m/s
  double inverse_q_c = 0;  // m²/W; 0 for the free-molecular model
  WallResistance wall;

  /// The kinetic flux over Sherman's, to first order about `alpha` and p. It is 1 for the other models.
  struct Gain {
    double value = 1;
    double alpha = 0;
    double per_alpha = 0;
    double per_pressure = 0;
  } gain;

  /// At a pressure near p. Either argument may be a Ceres Jet, which carries the derivatives along.
  template <typename T, typename Pressure>
  [[nodiscard]] T flux(const T& alpha, const Pressure& pressure) const {
    const T q_fm = seen_alpha(alpha, wall) * (slope * pressure);
    return sherman_flux(q_fm, inverse_q_c) *
           (gain.value + gain.per_pressure * (pressure - p) + gain.per_alpha * (alpha - gain.alpha));
  }

  [[nodiscard]] double flux(double alpha) const { return flux(alpha, p); }

  struct Flux {
    double q;
    double per_alpha;
    double per_pressure;
  };

  /// The flux with its derivatives.
  [[nodiscard]] Flux at(double alpha) const;
};

}  // namespace knudsen
