// How the bench commands open the rig, and log what they did to it.
#pragma once

#include "app/cli/command.hpp"
#include "daq/rig/live_rig.hpp"
#include "daq/safety/known_rigs.hpp"
#include "daq/safety/safety.hpp"

namespace knudsen {

/// --rig, then the command's own, then --trace.
std::vector<Option> bench_options(std::vector<Option> own = {});

/// The same for a command that can do without --rig, and the rigs that it then means.
std::vector<Option> known_rig_options();
std::vector<RigVersions> named_or_known_rigs(const Arguments& arguments);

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

/// Throws one InstrumentError for all that is missing from the snapshot, if anything is.
void require_whole(const Snapshot& snapshot);

}  // namespace knudsen
