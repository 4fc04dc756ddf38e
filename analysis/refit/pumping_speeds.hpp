// Each gas's pumping speed, as pure-gas runs under flow control have measured it.
#pragma once

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

using MeasuredSpeeds = std::map<std::string, Estimate, std::less<>>;  // m³/s, by species

/// From the pure runs among these, each under its Setup. A gas without such a run is absent. The
/// uncertainties are independent from gas to gas, and are those that reach a mixture's composition.
MeasuredSpeeds measured_pumping_speeds(std::span<const RunFit> fits);

}  // namespace knudsen
