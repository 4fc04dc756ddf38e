// A simulator's rig file outlives it, and newcomers then meet ports that do not exist.
#pragma once

#include <string>

#include "model/rig.hpp"

namespace knudsen {

/// Why a port of this rig may be missing, with the cure. Empty for a real rig.
std::string stopped_simulator_advice(const Rig& rig);

/// Throws InstrumentError if the folder of a simulator's ports is gone. No gas can be flowing then.
void require_running_simulator(const Rig& rig);

}  // namespace knudsen
