// Shutting off the gas when the work ends: by a return, an exception, a signal, a kill or a hang.
//
//   StopSignals signals;
//   LiveRig live(rig);
//   live.connect();
//   SafeState safe(live);
//   while (!stop_reason()) { ... }
//   const auto failures = safe.shut_off();
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "daq/safety/stop_signals.hpp"

namespace knudsen {

class LiveRig;
struct Rig;

struct Oversight {
  std::filesystem::path store;  // beside which the gas mark goes; none is made without
  std::string notify_program;   // for the guard to run
};

/// Bench work needs no store, so it goes without a mark where none can be written.
Oversight bench_oversight(const std::filesystem::path& store);

/// Shuts off the gas when it goes out of scope. Until then the gas mark stands, and knudsen-guard steps in if
/// this process is killed, or if the thread that made this stops beating (base/heartbeat.hpp).
/// Make it before the first valve moves.
class SafeState {
 public:
  /// Throws, with nothing moved, if the guard does not start or the mark cannot be written.
  explicit SafeState(LiveRig& live, const Oversight& oversight = {});
  SafeState(const SafeState&) = delete;
  SafeState& operator=(const SafeState&) = delete;
  /// Reports failures on stderr, once the ports are free.
  ~SafeState();

  /// Does it now, in place of the destructor, and dismisses the guard. The steps that failed are the
  /// caller's to report; without any, the mark is cleared.
  [[nodiscard]] std::vector<std::string> shut_off();
  /// Leaves the gas flowing on purpose, and dismisses the guard.
  void release();

  /// For the guard to name.
  void note_run(std::int64_t run);
  /// What has become of the guard since the last call. Throws if it is gone and cannot be started again.
  std::vector<std::string> take_guard_news();
  /// The longest time between two beats since the last call, in seconds of wall time.
  double take_longest_stall();

 private:
  struct Watch;

  LiveRig& live_;
  std::filesystem::path store_;
  std::unique_ptr<Watch> watch_;
};

/// For work that an instrument's failure has kept from starting: shuts off what was flowing before, on
/// whatever answers, and gives the failures. Nothing if there is nothing of ours to shut off: a port that
/// another program holds is that program's to look after.
std::optional<std::vector<std::string>> shut_off_unstarted(const Rig& rig,
                                                           const std::filesystem::path& store);

}  // namespace knudsen
