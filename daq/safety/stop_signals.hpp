// Signals as requests to stop, so that the work can end in order.
#pragma once

#include <memory>
#include <optional>
#include <string>

namespace knudsen {

/// While one exists, SIGINT, SIGTERM, SIGQUIT and SIGHUP only ask for a stop, however often they come.
/// A SIGHUP that is ignored, as under nohup, stays ignored. So are SIGPIPE, SIGXFSZ and Ctrl-Z.
/// Two seconds after such a signal, output that a full pipe or Ctrl-S still holds up is thrown away.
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
/// Throws Interrupted if there is such a reason.
void throw_if_stopped();
/// Whether that reason is a signal.
bool stop_signalled();
/// Names the one thread, besides the first, that may be waiting to write to stdout or stderr.
void note_output_thread();

}  // namespace knudsen
