// Reasons to distrust a fit. Each warning starts with a fixed phrase and a colon, for scripts to match.
#pragma once

#include <string>

#include "fitting/uncertainty/budget.hpp"

namespace knudsen {

std::vector<std::string> diagnose(const FitData& data, const AlphaFit& fit, const FitOptions& options);

/// α by Sherman's formula, as in `fit`, minus α by the kinetic model from the same points and options.
/// Nothing for a gas that the kinetic model does not cover, or points that it cannot fit.
std::optional<double> model_bias(const FitData& data, const AlphaFit& fit, FitOptions options);

/// If the bias exceeds both 1 % of α and its uncertainty `u`.
std::optional<std::string> model_bias_warning(double alpha, double bias, double u);

/// Whether the options say how the kinetic model is to divide this gas's α among its species.
bool knows_alpha_ratio(const Composition& gas, const FitOptions& options);

/// If the trials do not bear out the budget.
std::optional<std::string> monte_carlo_warning(const Budget& budget, const MonteCarlo& trials);

}  // namespace knudsen
