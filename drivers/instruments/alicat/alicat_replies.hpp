// What an Alicat controller says. Each parser gives none for anything but a whole reply from unit `id`.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/instruments/decimal.hpp"

namespace knudsen {

struct AlicatFrame {
  /// Usually pressure, temperature, volumetric flow, mass flow, set-point, and perhaps valve drive and total.
  std::vector<Decimal> numbers;
  std::string gas;
  std::vector<std::string> flags;

  [[nodiscard]] bool has_flag(std::string_view flag) const;
};

std::optional<AlicatFrame> parse_alicat_frame(std::string_view line, char id);
/// Where the signs, digits and points of a frame's numbers are. A set-point comes with or without its plus.
std::string alicat_layout(std::string_view line, std::size_t setpoint_column);
/// Whether a frame has the usual columns, by how much its fourth number looks like the third or the fifth.
enum class AlicatLook { usual, doubtful, other };
AlicatLook alicat_frame_look(std::string_view line);
/// Whether a column's digits suit this full scale, which is in the column's unit.
bool suits_alicat_column(std::string_view line, std::size_t column, double full_scale);
/// A streaming unit leaves out its ID.
bool is_alicat_stream(std::string_view line);
/// Why the flow in this frame is not to be used; empty if it is good.
std::string alicat_flag_problem(const AlicatFrame& frame);

/// "10v20.0-R24", "GP" or "BASIS 3.1.0", from the reply to VE.
std::optional<std::string> parse_alicat_firmware(std::string_view line, char id);

/// False for GP and BASIS. Firmware up to 7v takes any query that begins with L for "lock the panel".
bool alicat_is_at_least(std::string_view firmware, int major, int minor);

/// One line of the table that ??M* (letter M) or ??D* (letter D) gives.
struct AlicatRow {
  int number = 0;
  std::string text;
};
std::optional<AlicatRow> parse_alicat_row(std::string_view line, char id, char letter);

struct AlicatColumns {
  std::size_t mass_flow = 3;  // indices into AlicatFrame::numbers
  std::size_t setpoint = 4;
  std::string flow_unit;  // empty until known
  std::string setpoint_unit;
  std::optional<double> full_scale;  // in flow_unit; the tables of old firmware have it
};
/// From the rows of ??D* in the layout of any firmware. None if a row is missing.
std::optional<AlicatColumns> parse_alicat_columns(const std::vector<AlicatRow>& rows);

/// What rows of ??D* still tell when some are missing.
struct AlicatHints {
  bool suit_usual_columns = true;
  std::string flow_unit;  // both empty, or neither
  std::string setpoint_unit;
};
AlicatHints alicat_table_hints(const std::vector<AlicatRow>& rows);

/// In Pa m³/s, from the reply to FPF.
struct AlicatFullScale {
  double flow = 0;
  std::string unit;
};
std::optional<AlicatFullScale> parse_alicat_full_scale(std::string_view line, char id);
/// As it was ordered, from a model number such as "MC-5SLPM-D".
std::optional<AlicatFullScale> alicat_model_range(std::string_view model);
/// The set-point that it is ramping to, from the reply to LS.
std::optional<Decimal> parse_alicat_requested_setpoint(std::string_view line, char id);

/// Pa m³/s for one "SCCM", "SLPM" and so on.
std::optional<double> alicat_flow_unit(std::string_view label);
std::optional<int> alicat_gas_number(std::string_view formula, bool on_basis);

}  // namespace knudsen
