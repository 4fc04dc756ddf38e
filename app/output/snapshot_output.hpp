// What the rig shows, as text and as JSON.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/json.hpp"
#include "base/units.hpp"
#include "daq/rig/snapshot.hpp"

namespace knudsen {

/// How a channel, a flow, the heater's power or its temperature is shown.
struct Display {
  std::string channel;
  std::string label;   // "heater voltage"
  std::string symbol;  // "V"
  std::string unit;
  Unit scale;
  int decimals = 0;

  /// "-" for a missing value.
  [[nodiscard]] std::string number(std::optional<double> value) const;
};

/// For all that the rig can tell, in the order in which it is shown.
std::vector<Display> rig_displays(const Rig& rig);
/// The same, but throws InputError if there is nothing.
std::vector<Display> readable_displays(const Rig& rig);

/// As a table; nothing if there is no value at all.
void print_snapshot(const Snapshot& snapshot, const std::vector<Display>& displays);
/// The same for SI values by channel name.
void print_readings(const std::map<std::string, double, std::less<>>& readings);

/// {"He": {"flow_sccm": ..., "setpoint_sccm": ..., "flags": [...]}}
Json gases_json(const std::vector<GasReading>& gases);
/// A quantity that the rig lacks, or could not read, is null.
Json snapshot_json(const Snapshot& snapshot, const Rig& rig);

/// "set to 5.00 sccm, LCK"
std::string controller_remark(const FlowReading& reading);
/// Empty unless the display is a flow's.
std::string controller_remark(const Snapshot& snapshot, const Display& display);

}  // namespace knudsen
