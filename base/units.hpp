// Units exist only at the edges: every value inside the program is SI.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace knudsen {

enum class Dimension {
  ratio,  // also as %
  pressure,
  temperature,
  temperature_difference,  // "0.5 degC" is 0.5 K
  length,
  area,
  volume,
  time,
  voltage,
  current,
  resistance,
  power,
  heat_flux,
  flow,           // throughput, Pa m³/s; also as sccm
  pumping_speed,  // m³/s
  thermal_conductivity,
};

struct Unit {
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double to_si(double value) const { return value * scale + offset; }
  [[nodiscard]] double from_si(double value) const { return (value - offset) / scale; }
};

/// Any usual spelling: "W/m2", "W/m^2", "W m-2", "°C", "degC", "µbar", "TORR".
/// Case is ignored except where it decides between milli and mega.
std::optional<Unit> find_unit(std::string_view spelling, Dimension dimension);

/// For messages: "a pressure", and "Pa, mPa, mbar, Torr, ...".
std::string_view dimension_name(Dimension dimension);
std::string known_units(Dimension dimension);

/// "9 mTorr" in SI; a bare number is SI already. Throws InputError; the caller adds where it stood.
double parse_quantity(std::string_view text, Dimension dimension);

/// Whether a temperature is written without a unit, and so in kelvin, but is more likely meant in °C.
bool may_be_celsius(std::string_view temperature);

}  // namespace knudsen
