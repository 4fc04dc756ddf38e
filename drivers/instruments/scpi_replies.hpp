// What a SCPI meter says.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

struct ScpiValue {
  double value = 0;
  std::string unit;  // "VDC" or "OHM4W"; usually empty
};

/// The readings in a reply to READ?, without time stamps, counts and channel numbers. Each must have the
/// whole form d.ddE±dd, and its sign if `signed_always`, so that no part of one passes for a reading.
std::optional<std::vector<ScpiValue>> parse_scpi_readings(std::string_view line, bool signed_always);

/// The code in a reply to SYST:ERR?; 0 is no error.
std::optional<int> parse_scpi_error(std::string_view line);

/// Maker, model, serial number, firmware.
bool is_scpi_identity(std::string_view line);

}  // namespace knudsen
