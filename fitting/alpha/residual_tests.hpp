// Whether a fit's residuals hold more than noise. Each test adds one term to the fit and asks if it helps.
#pragma once

#include "fitting/alpha/alpha.hpp"

namespace knudsen {

/// Noise alone raises each of the three verdicts (systematic, outliers, hysteresis) at the false_alarm_rate.
struct ResidualFindings {
  bool bend = false;    // a term in q²
  bool offset = false;  // a constant
  bool hysteresis = false;
  std::vector<std::size_t> outliers;  // positions in AlphaFit::points, worst first
  /// For a fit by the 1/q law, the factor on the gas's resistance, to first order and without the outliers.
  /// Its uncertainty is that of the least favourable law of noise, and allows for the noise of the zero and
  /// the vacuum power.
  std::optional<Estimate> resistance;
};

ResidualFindings test_residuals(const FitData& data, const AlphaFit& fit);

}  // namespace knudsen
