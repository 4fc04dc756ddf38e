// Watching the rig for a while, as the bench procedures do.
#pragma once

#include <span>

#include "base/statistics.hpp"
#include "daq/rig/live_rig.hpp"

namespace knudsen {

using Progress = std::function<void(std::string_view)>;

/// Sleeps until that time of the clock. False, and sooner, once a stop is asked for.
bool wait_unless_stopped(const Clock& clock, double time);

/// Throws InputError unless the rig reads the channel with an instrument. `purpose` is a command's name.
const RigChannel& require_measured(const Rig& rig, std::string_view channel, std::string_view purpose);

/// In Pa: near the gauge's full scale, or the rig's limit. Infinite where the rig has neither.
double pressure_ceiling(const Rig& rig);

/// Throws unless every flow controller answers, is set to zero and passes no gas.
void require_gas_off(LiveRig& live);

struct Watch {
  std::vector<std::string_view> channels;       // a snapshot counts only if it has them all
  double duration = 0;                          // s
  std::function<bool(const Snapshot&)> enough;  // ends it early; this snapshot is left out
};

/// At least ten snapshots, unless `enough` ends it. Bridges a short gap. Throws InstrumentError on a long
/// one, and Interrupted on a signal.
std::vector<Snapshot> watch_rig(LiveRig& live, const Watch& watch);

/// Of a value that every snapshot has.
Series series_of(std::span<const Snapshot> snapshots, const std::function<double(const Snapshot&)>& value);
Series series_of(std::span<const Snapshot> snapshots, std::string_view channel);

/// Whether the series drifts, from end to end, by less than `tolerance` or than its noise explains.
bool holds_still(const Series& series, double tolerance);

}  // namespace knudsen
