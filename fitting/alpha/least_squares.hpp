// A Ceres problem of several parameters. Ceres and glog stay behind this header.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace knudsen {

struct ResidualBlock {
  std::size_t size;
  std::function<void(std::span<const double> parameters, std::span<double> residuals)> evaluate;
};

struct LeastSquares {
  std::vector<double> parameters;
  std::vector<double> residuals;                // of all blocks in turn
  std::vector<std::vector<double>> covariance;  // (JᵀJ)⁻¹: for residuals of unit variance
  /// For each parameter, its change per unit added to each residual: −(JᵀJ)⁻¹Jᵀ.
  std::vector<std::vector<double>> influence;

  [[nodiscard]] double chi2() const;
};

/// Nothing if the residuals do not determine every parameter. Throws FitError if it does not converge.
/// It stops when a step changes χ² by less than the share `tolerance`.
std::optional<LeastSquares> solve_least_squares(const std::vector<ResidualBlock>& blocks,
                                                std::vector<double> start, double tolerance = 1e-15);

}  // namespace knudsen
