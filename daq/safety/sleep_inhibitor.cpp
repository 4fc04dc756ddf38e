#include "daq/safety/sleep_inhibitor.hpp"

#include <fcntl.h>

#include <array>
#include <cstdlib>
#include <system_error>

#include "base/subprocess.hpp"

namespace knudsen {

SleepInhibitor::SleepInhibitor() {
  // The first is the test of sd_booted(3); the second is how a container reaches its host's systemd.
  if (access("/run/systemd/system", F_OK) != 0 && std::getenv("DBUS_SYSTEM_BUS_ADDRESS") == nullptr) return;
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return;
  const Descriptor its_input(ends[0]);
  pipe_ = Descriptor(ends[1]);
  try {
    // `cat` ends with the pipe, so the inhibition does not outlive a run that is killed.
    child_ = start_detached({"systemd-inhibit", "--what=sleep:handle-lid-switch", "--mode=block",
                             "--who=knudsen", "--why=Gas is flowing for a measurement", "cat"},
                            its_input.get());
  } catch (const std::system_error&) {
    return;
  }
}

SleepInhibitor::~SleepInhibitor() {
  if (child_ > 0) end_subprocess(child_);
}

}  // namespace knudsen
