// No code runs after kill -9, so another process has to shut off the gas.
#pragma once

#include <sys/types.h>

#include <vector>

#include "model/instrument_settings.hpp"

namespace knudsen {

/// A child that sleeps on a socket and holds a copy of each open port. If the socket closes without a
/// dismissal, it makes every instrument safe, frees the ports and exits, within 3 s. It has a session of
/// its own, so a signal to the process group misses it, and it holds no other file of its parent's.
class GuardProcess {
 public:
  /// Throws std::system_error if no process can be started.
  explicit GuardProcess(const std::vector<InstrumentSettings>& instruments);
  GuardProcess(const GuardProcess&) = delete;
  GuardProcess& operator=(const GuardProcess&) = delete;
  /// Dismisses it.
  ~GuardProcess();

  /// Gives it a copy of the instrument's port, or with -1 has it drop that. One call at a time.
  void share_port(std::size_t instrument, int descriptor) const;

 private:
  pid_t pid_ = -1;
  int socket_ = -1;
};

}  // namespace knudsen
