// What an Alicat controller says. Each parser gives none for anything but a whole reply from unit `id`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/instruments/decimal.hpp"

namespace knudsen {

struct AlicatFrame {
  /// Pressure, temperature, volumetric flow, mass flow, set-point, and on some units valve drive and total.
  std::vector<Decimal> numbers;
  std::string gas;
  std::vector<std::string> flags;

  [[nodiscard]] bool has_flag(std::string_view flag) const;
};

std::optional<AlicatFrame> parse_alicat_frame(std::string_view line, char id);
/// Where the signs, digits and points of a frame's numbers are. A set-point comes with or without its plus.
std::string alicat_layout(std::string_view line, std::size_t setpoint_column);
/// A streaming unit leaves out its ID.
bool is_alicat_stream(std::string_view line);
/// Why the flow in this frame is not to be used; empty if it is good.
std::string alicat_flag_problem(const AlicatFrame& frame);

/// "10v20.0-R24" or "GP", from the reply to VE.
std::optional<std::string> parse_alicat_firmware(std::string_view line, char id);

/// From 10v05 on. Firmware up to 7v takes that query for "lock the panel".
bool alicat_tells_setpoint_source(std::string_view firmware);

/// One line of the table that ??M* (letter M) or ??D* (letter D) gives.
struct AlicatRow {
  int number = 0;
  std::string text;
};
std::optional<AlicatRow> parse_alicat_row(std::string_view line, char id, char letter);

struct AlicatColumns {
  std::size_t mass_flow = 3;  // indices into AlicatFrame::numbers
  std::size_t setpoint = 4;
  std::string flow_unit = "SCCM";
  std::string setpoint_unit = "SCCM";
};
/// From the rows of ??D* in the layout of any firmware. None if a row is missing.
std::optional<AlicatColumns> parse_alicat_columns(const std::vector<AlicatRow>& rows);

/// In Pa m³/s, from the reply to FPF 5.
struct AlicatFullScale {
  double flow = 0;
  std::string unit;
};
std::optional<AlicatFullScale> parse_alicat_full_scale(std::string_view line, char id);

/// Pa m³/s for one "SCCM", "SLPM" and so on.
std::optional<double> alicat_flow_unit(std::string_view label);
std::optional<int> alicat_gas_number(std::string_view formula);

}  // namespace knudsen
