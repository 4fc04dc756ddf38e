// The flux at one point as a function of α alone: all that a solver's inner loop needs.
#pragma once

namespace knudsen {

struct PointModel {
  double p = 0;            // Pa
  double slope = 0;        // q_FM / (α p), m/s
  double inverse_q_c = 0;  // m²/W; 0 for the free-molecular model
  double wall = 0;         // 1/α_seen − 1/α

  /// The kinetic flux over Sherman's, to first order about `alpha`. It is 1 for the other models.
  struct Gain {
    double value = 1;
    double alpha = 0;
    double per_alpha = 0;
    double per_log_p = 0;
  } gain;

  struct Flux {
    double q;
    double per_alpha;
    double per_pressure;
  };

  /// Sherman's interpolation with the outer wall, 1/q = (1/α + wall)/(slope · p) + 1/q_C, and its
  /// derivatives.
  [[nodiscard]] Flux at(double alpha) const {
    const double unit_flux = slope * p;
    const double damping = 1 / (1 + alpha * (wall + unit_flux * inverse_q_c));
    const double q = alpha * unit_flux * damping;
    const double factor = gain.value + gain.per_alpha * (alpha - gain.alpha);
    return {
        .q = q * factor,
        .per_alpha = unit_flux * damping * damping * factor + q * gain.per_alpha,
        .per_pressure = alpha * slope * damping * ((1 - q * inverse_q_c) * factor + gain.per_log_p),
    };
  }
};

}  // namespace knudsen
