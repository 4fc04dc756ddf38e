#pragma once

#include "physics/gas/species.hpp"

namespace knudsen {

/// A fit to measurements on an equimolar pair: p·D = A T^s exp(−S/T − S′/T²) / ln²(φ/T), in atm cm²/s.
struct MeasuredDiffusion {
  std::string_view first;
  std::string_view second;
  double lowest;    // K
  double highest;   // K
  double factor;    // A
  double exponent;  // s
  double s1 = 0;    // S, K
  double s2 = 0;    // S′, K²
  double phi = 0;   // K; 0 where the fit has no logarithm

  [[nodiscard]] double at(double temperature) const;  // p·D, Pa m²/s
};

/// In either order. Null if the table lacks the pair.
const MeasuredDiffusion* find_measured_diffusion(const Species& first, const Species& second);

}  // namespace knudsen
