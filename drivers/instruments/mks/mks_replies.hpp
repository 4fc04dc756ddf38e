// What MKS readouts say.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "drivers/instrument.hpp"

namespace knudsen {

struct Pr4000Range {
  double full_scale = 0;  // in its unit
  int unit_code = 0;
};

/// The reply to ?RG.
std::optional<Pr4000Range> parse_pr4000_range(std::string_view line);
/// In Pa; none for a unit of flow, volts or percent.
std::optional<double> pr4000_pressure_unit(int code);
/// The meaning of "#E002" and the like.
std::optional<std::string> explain_pr4000_error(std::string_view line);

/// What follows ACK in a frame (without its ";FF") from this address.
std::optional<std::string_view> parse_mks946_ack(std::string_view frame, int address);
std::optional<std::string> explain_mks946_nak(std::string_view frame, int address);
/// NAK160.
bool is_mks946_unknown_command(std::string_view frame, int address);
/// In Pa, for "TORR", "mBAR", "PASCAL" or "MICRON".
std::optional<double> mks946_pressure_unit(std::string_view word);
/// A number in the readout's unit, or the word that it shows in place of one.
std::optional<Reading> parse_mks946_reading(std::string_view payload);

}  // namespace knudsen
