// The inner loop of every fit of one α: microseconds, so that Monte Carlo can call it at will.
#pragma once

#include <span>

#include "fitting/alpha/alpha.hpp"

namespace knudsen {

struct AlphaSolution {
  double alpha = 0;
  double baseline = 0;               // W/m²
  std::optional<double> resistance;  // as in PointModel; it is fitted if the start has one
};

/// Minimises Σ robust_weight · ((model + baseline − q)/σ)². Nothing if no positive, finite α does.
std::optional<AlphaSolution> solve_alpha(std::span<const FittedPoint> points, bool fit_baseline,
                                         AlphaSolution start);

}  // namespace knudsen
