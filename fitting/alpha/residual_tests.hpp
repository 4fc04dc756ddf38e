// Whether a fit's residuals hold more than noise. Each test adds one term to the fit and asks if it helps.
#pragma once

#include "fitting/alpha/alpha.hpp"

namespace knudsen {

/// How often each of the three verdicts (systematic, outliers, hysteresis) is raised by noise alone.
inline constexpr double false_alarm_rate = 0.01;

struct ResidualFindings {
  bool bend = false;    // a term in q²
  bool offset = false;  // a constant
  bool hysteresis = false;
  std::vector<std::size_t> outliers;  // positions in AlphaFit::points, worst first
};

ResidualFindings test_residuals(const FitData& data, const AlphaFit& fit);

}  // namespace knudsen
