// What a SCPI meter says.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

inline constexpr std::string_view other_command_set =
    "it may be set to another command set or language; choose SCPI in its menu (on a DMM6500, SCPI2000 or "
    "SCPI34401), and check `driver`";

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
/// Whether the identity is of a source meter, which switches its output on when told to measure.
bool is_source_meter(std::string_view identity);

/// What an entry of the error queue says of the cause; empty if nothing.
std::string_view explain_scpi_error(int code);

}  // namespace knudsen
