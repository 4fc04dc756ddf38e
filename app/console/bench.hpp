// What the bench commands share.
#pragma once

#include "app/cli/command.hpp"
#include "base/json.hpp"
#include "daq/rig/live_rig.hpp"
#include "daq/safety/safety.hpp"

namespace knudsen {

/// --rig, then the command's own, then --trace.
std::vector<Option> bench_options(std::vector<Option> own = {});

/// The rig that the arguments name. While it exists, a signal only asks for a stop, so that the
/// instruments get their front panels back.
struct Bench {
  explicit Bench(const Arguments& arguments);

  /// Passes on, as warnings, what the drivers dealt with on the way.
  void warn_of_events();
  /// Tells the reader of a text result that it comes from the simulator.
  void label_simulated() const;

  StopSignals signals;
  LiveRig live;
};

/// Bench work as events in the store, outside any run. A store that exists is opened at once, so that a
/// wrong one stops the work before it begins; a new one is made only for the first event.
class BenchLog {
 public:
  BenchLog(const Arguments& arguments, const Rig& rig);

  void add(const std::string& kind, const std::string& message);

 private:
  std::filesystem::path file_;
  bool simulated_;
  std::optional<Database> db_;
};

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

/// {"He": {"flow_sccm": ..., "setpoint_sccm": ..., "flags": [...]}}
Json gases_json(const std::vector<GasReading>& gases);
/// A quantity that the rig lacks, or could not read, is null.
Json snapshot_json(const Snapshot& snapshot, const Rig& rig);

/// "set to 5.00 sccm, LCK"
std::string controller_remark(const FlowReading& reading);
/// Empty unless the display is a flow's.
std::string controller_remark(const Snapshot& snapshot, const Display& display);

/// Throws one InstrumentError for all that is missing from the snapshot, if anything is.
void require_whole(const Snapshot& snapshot);

}  // namespace knudsen
