#pragma once

#include "model/rig.hpp"
#include "model/toml.hpp"

namespace knudsen {

/// The part of a rig file that says what is plugged into what: instruments, channels, gases and the
/// pressure control. Each driver checks its own settings.
void read_wiring(const TomlNode& root, Rig& rig);

}  // namespace knudsen
