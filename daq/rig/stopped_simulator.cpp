#include "daq/rig/stopped_simulator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"

namespace knudsen {

std::string stopped_simulator_advice(const Rig& rig) {
  if (!rig.simulated()) return "";
  return fmt::format(
      "the simulator that wrote this rig file is not running, or has unplugged the port; "
      "start `knudsen sim --rig-out {}` again with the same options, and leave it running",
      rig.file);
}

void require_running_simulator(const Rig& rig) {
  const auto folder_is_gone = [](const InstrumentSettings& settings) {
    const std::filesystem::path port = settings.port;
    std::error_code unreadable;
    return port.is_absolute() && !std::filesystem::exists(port.parent_path(), unreadable) && !unreadable;
  };
  if (rig.simulated() && std::ranges::all_of(rig.instruments, folder_is_gone))
    throw InstrumentError(fmt::format("{}: {}", rig.file, stopped_simulator_advice(rig)));
}

}  // namespace knudsen
