// Each gas's pumping speed, as pure-gas runs under flow control have measured it.
#pragma once

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

/// From the pure runs among these, each under its Setup. A gas without such a run is absent. The
/// uncertainties are independent from gas to gas, and are those that reach a mixture's composition.
MeasuredSpeeds measured_pumping_speeds(std::span<const RunFit> fits);

struct SpeedConflict {
  std::string warning;  // "pumping speeds: ..."
  bool clears_gauge;    // one gas agrees with the file, so this is also the cause of any `pressure scale:`
};

/// For runs with one rig file. It tests the speeds' ratios, on which a mixture's composition rests; a
/// factor common to all is each fit's `pressure scale:`.
std::optional<SpeedConflict> speed_conflict(std::span<const RunFit> fits);

/// Puts their conflict, if they have one, before these fits' RunWarnings, and drops those that it explains.
void lead_with_speed_conflict(std::vector<std::string>& lines, std::span<const RunFit> fits);

}  // namespace knudsen
