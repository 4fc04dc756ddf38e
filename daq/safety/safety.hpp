// However the program ends, the gas is shut off.
//
//   StopSignals signals;
//   LiveRig live(rig);
//   live.connect();
//   SafeState safe(live);
//   while (!stop_reason()) { ... }
//   const auto failures = safe.shut_off();
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

class GuardProcess;
class LiveRig;
struct Rig;

/// While one exists, SIGINT, SIGTERM, SIGQUIT and SIGHUP only ask for a stop, however often they come.
/// A SIGHUP that is ignored, as under nohup, stays ignored. So are SIGPIPE, SIGXFSZ and Ctrl-Z.
class StopSignals {
 public:
  StopSignals();
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals();

 private:
  struct Saved;
  std::unique_ptr<Saved> saved_;
};

/// "SIGINT", "SIGTERM", "SIGQUIT", "SIGHUP" or "a closed stdout"; nothing while the work may go on.
std::optional<std::string> stop_reason();
/// Whether that reason is a signal.
bool stop_signalled();

/// Shuts off the gas when it goes out of scope. Until then, a guard process holds the ports too, and
/// does it if this process is killed. Make it before the first valve moves, and before other threads.
class SafeState {
 public:
  explicit SafeState(LiveRig& live);
  SafeState(const SafeState&) = delete;
  SafeState& operator=(const SafeState&) = delete;
  ~SafeState();

  /// Does it now, in place of the destructor, and dismisses the guard. The steps that failed are
  /// reported on stderr and returned.
  std::vector<std::string> shut_off();
  /// Leaves the gas flowing, and dismisses the guard.
  void release();

 private:
  LiveRig& live_;
  std::unique_ptr<GuardProcess> guard_;
};

/// Says on stderr, so that nobody can miss it, that gas may still be flowing. Silent without failures.
void report_unsafe(const std::vector<std::string>& failures,
                   std::string_view once_mended = " and run `knudsen safe`");

/// For work that an instrument's failure has kept from starting: shuts off what was flowing before, on
/// whatever answers. A port that another program holds is that program's to look after. True if all is off.
bool shut_off_unstarted(const Rig& rig);

}  // namespace knudsen
