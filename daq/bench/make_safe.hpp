// Shutting off the gas by hand.
#pragma once

#include "daq/safety/known_rigs.hpp"

namespace knudsen {

struct ShutOffOutcome {
  std::vector<std::string> instruments;  // those that move gas
  std::vector<std::string> failures;
  bool simulated = true;  // all of the rigs
};

/// Tries each rig's versions until one confirms, and clears the store's marks of those that do.
/// The ports are free when it returns.
ShutOffOutcome make_rigs_safe(const std::vector<RigVersions>& rigs, const std::filesystem::path& store,
                              const std::optional<std::string>& trace_file);

}  // namespace knudsen
