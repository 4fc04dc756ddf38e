// The table of drivers.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/instrument.hpp"

namespace knudsen {

std::vector<std::string> driver_names();

/// The keys that InstrumentSettings::options may hold, the port's among them.
/// Throws SettingError for an unknown driver.
std::vector<std::string> option_keys(std::string_view driver);

/// Checks every setting, throwing SettingError, and touches no port.
std::unique_ptr<Instrument> make_instrument(const InstrumentSettings& settings,
                                            InstrumentContext context = {});

}  // namespace knudsen
