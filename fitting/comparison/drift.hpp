// A surface that changes during a campaign, as the runs that repeat a gas show it. See
// docs/guides/fitting.md.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "base/statistics.hpp"

namespace knudsen {

struct TimedAlpha {
  std::int64_t campaign = 0;
  std::string gas;
  double hours = 0;  // on the campaign's own clock
  Estimate alpha;
};

struct Drift {
  Estimate rate;  // the share of α gained each hour
  /// A gas came back after another. Repeats that follow each other may instead show what a change of gas
  /// does to the surface, so their rate says nothing sure about the time between the gases.
  bool bracketed = false;
  bool significant = false;  // at the 1 % level
};

/// One rate for all gases. Nothing if no campaign repeats a gas, or if the repeats differ too fast for a
/// drift.
std::optional<Drift> fit_drift(std::span<const TimedAlpha> runs);

}  // namespace knudsen
