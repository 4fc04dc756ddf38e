#pragma once

#include <string_view>
#include <vector>

#include "model/rig.hpp"
#include "model/toml.hpp"

namespace knudsen {

/// The part of a rig file that says what is plugged into what: instruments, channels, gases and the
/// pressure control. Any driver and any option passes here; daq/rig/checked_rig.hpp checks them.
void read_wiring(const TomlNode& root, Rig& rig);

/// The [instrument.NAME] tables alone, with nothing wired to them.
std::vector<InstrumentSettings> read_instruments(const TomlNode& root);

/// Throws an InputError with the key's line, or with the table's if it lacks the key.
[[noreturn]] void fail_at_key(const TomlNode& table, std::string_view key, std::string_view problem);

}  // namespace knudsen
