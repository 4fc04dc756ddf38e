// The flux at one point as a function of α alone: all that a solver's inner loop needs.
#pragma once

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

struct PointModel {
  double p = 0;            // Pa
  double slope = 0;        // q_FM / (α p), m/s
  double inverse_q_c = 0;  // m²/W; 0 for the free-molecular model
  WallResistance wall;
  double resistance = 1;  // m in 1/q = 1/q_FM + m·R_gas, where R_gas is what the model adds to 1/q_FM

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
    if (resistance != 1) return flux(alpha, pressure, resistance);
    return sherman_flux(free_flux(alpha, pressure), inverse_q_c) * gain_at(alpha, pressure);
  }

  /// With `factor` in place of `resistance`, in a form that holds at p = 0.
  template <typename T, typename Pressure, typename Factor>
  [[nodiscard]] T flux(const T& alpha, const Pressure& pressure, const Factor& factor) const {
    const T q_fm = free_flux(alpha, pressure);
    const T relative_resistance = (1.0 + q_fm * inverse_q_c) / gain_at(alpha, pressure) - 1.0;
    return q_fm / (1.0 + factor * relative_resistance);
  }

  [[nodiscard]] double flux(double alpha) const { return flux(alpha, p); }

  struct Flux {
    double q;
    double per_alpha;
    double per_pressure;
  };

  /// The flux with its derivatives.
  [[nodiscard]] Flux at(double alpha) const;
  /// ∂q/∂m.
  [[nodiscard]] double per_resistance(double alpha) const;

 private:
  template <typename T, typename Pressure>
  [[nodiscard]] T free_flux(const T& alpha, const Pressure& pressure) const {
    return seen_alpha(alpha, wall) * (slope * pressure);
  }

  template <typename T, typename Pressure>
  [[nodiscard]] T gain_at(const T& alpha, const Pressure& pressure) const {
    return gain.value + gain.per_pressure * (pressure - p) + gain.per_alpha * (alpha - gain.alpha);
  }
};

}  // namespace knudsen
