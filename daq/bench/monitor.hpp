// What `monitor` keeps: each quantity's recent drift and, if asked, a run of raw samples.
#pragma once

#include "base/json.hpp"
#include "daq/recording/recorder.hpp"
#include "daq/rig/live_rig.hpp"

namespace knudsen {

/// The slope of each quantity over the last minute, or the last ten values if those take longer.
class Drifts {
 public:
  void add(const std::string& channel, double time, std::optional<double> value);
  /// Per second; nothing for the first three values after a gap.
  [[nodiscard]] std::optional<double> of(std::string_view channel) const;

 private:
  Channels recent_;
};

/// A run of origin "monitored". It has samples and events, and no points.
class MonitorRecording {
 public:
  MonitorRecording(Database db, const Rig& rig, const std::vector<InstrumentIdentity>& identities);

  [[nodiscard]] RunId run() const { return run_; }
  /// Times are from the run's start. Throws if the store can take no more.
  void add(const std::vector<Sample>& samples, const std::vector<Event>& events);
  /// Leaves the readings where monitor_readouts finds them. The next are due in `interval` seconds.
  void publish(const Snapshot& snapshot, double time, double interval);
  /// False if the store is locked, so that the rest waits in the spool for the next command.
  bool finish(RunStatus status, const std::string& reason);

 private:
  LiveLock lock_;
  RunId run_;
  bool simulated_;
  Recorder recorder_;
};

/// Of a `monitor` that records into the store: run, simulated, time, interval, readings, alarms and age.
/// Null if there is none. It does not open the store.
Json monitor_readouts(const std::filesystem::path& store);

}  // namespace knudsen
