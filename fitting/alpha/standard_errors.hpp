#pragma once

#include "fitting/alpha/alpha_solver.hpp"

namespace knudsen {

/// Fills in χ², the scale, u_alpha, and the baseline and the resistance where those are free, from the fit's
/// points and dof. Throws FitError if the points do not determine α.
void add_standard_errors(AlphaFit& fit, const AlphaSolution& solution, bool fit_baseline);

}  // namespace knudsen
