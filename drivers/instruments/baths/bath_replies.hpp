// What water baths say.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "drivers/instrument.hpp"

namespace knudsen {

/// "25.03" in °C becomes kelvin; "---.--" is a probe that is not there. No error code passes.
std::optional<Reading> parse_bath_temperature(std::string_view line);

/// "03 REMOTE START", or a fault such as "-01 LOW LEVEL ALARM".
bool is_julabo_status(std::string_view line);
/// "0", or "-1" for a fault; some models write it like a temperature, "000.00".
bool is_lauda_status(std::string_view line);
/// The meaning of "ERR_3" and the like.
std::optional<std::string> explain_lauda_error(std::string_view line);

}  // namespace knudsen
