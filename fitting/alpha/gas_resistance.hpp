// How much q(p) bends tells the gas's resistance, which does not depend on α. So it tests what the fit was
// told of the gas and the heater. See docs/guides/fitting.md.
#pragma once

#include "fitting/alpha/residual_tests.hpp"

namespace knudsen {

/// The factor on the 1/q law's resistance, if no error of that law or of the heater's assumed shape can
/// explain it. `findings` are those of `fit`.
std::optional<Estimate> implausible_resistance(const FitData& data, const AlphaFit& fit,
                                               const FitOptions& options, const ResidualFindings& findings);

}  // namespace knudsen
