// What a SCPI meter says.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

struct ScpiValue {
  double value = 0;
  std::string unit;    // "VDC" or "OHM4W"; usually empty
  std::string layout;  // of the number alone
};

/// The readings in a reply to READ?, without time stamps, counts and channel numbers. If `fixed_form`, each
/// must have the whole form ±d.ddE±dd; otherwise any decimal will do.
std::optional<std::vector<ScpiValue>> parse_scpi_readings(std::string_view line, bool fixed_form);

/// The code in a reply to SYST:ERR?; 0 is no error.
std::optional<int> parse_scpi_error(std::string_view line);

/// Maker, model, serial number, firmware.
bool is_scpi_identity(std::string_view line);

}  // namespace knudsen
