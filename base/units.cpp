#include "base/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

struct UnitRow {
  std::string_view spellings;  // separated by |; messages show the first
  Unit unit;
};

struct DimensionRow {
  std::string_view name;
  std::vector<UnitRow> units;
};

constexpr double psi = 6894.757293168;  // Pa
constexpr std::string_view celsius_spellings = "degC|°C|C|Celsius|deg C|oC";

const DimensionRow& dimension_row(Dimension dimension) {
  // In the order of the enumeration.
  static const std::vector<DimensionRow> rows{
      {"a number", {{"%|percent|mol%", {1e-2}}, {"ppm", {1e-6}}, {"1|-", {1}}}},
      {"a pressure",
       {{"Pa|pascal|N/m2", {1}},
        {"mPa", {1e-3}},
        {"hPa", {1e2}},
        {"kPa", {1e3}},
        {"MPa", {1e6}},
        {"ubar|microbar", {0.1}},
        {"mbar|millibar", {1e2}},
        {"bar", {1e5}},
        {"mTorr|millitorr|micron|microns|umHg", {torr / 1000}},
        {"Torr|mmHg", {torr}},
        {"kTorr", {torr * 1000}},
        {"atm", {atmosphere}},
        {"mmH2O", {standard_gravity}},
        {"kgf/cm2|kg/cm2", {standard_gravity * 1e4}},
        {"psi|psia", {psi}}}},
      {"a temperature",
       {{"K|kelvin", {1}}, {celsius_spellings, {1, zero_celsius}}, {"degF|°F|F", {5.0 / 9, 459.67 * 5 / 9}}}},
      {"a temperature difference", {{"K|kelvin", {1}}, {"mK", {1e-3}}, {celsius_spellings, {1}}}},
      {"a length", {{"m", {1}}, {"cm", {1e-2}}, {"mm", {1e-3}}, {"um", {1e-6}}, {"in|inch", {0.0254}}}},
      {"an area", {{"m2", {1}}, {"cm2", {1e-4}}, {"mm2", {1e-6}}}},
      {"a volume", {{"m3", {1}}, {"L|litre|liter|dm3", {1e-3}}, {"mL|cm3|cc", {1e-6}}}},
      {"a time",
       {{"s|sec|secs|second|seconds", {1}},
        {"ms|msec", {1e-3}},
        {"min|mins|minute|minutes", {60}},
        {"h|hr|hrs|hour|hours", {3600}},
        {"d|day|days", {86400}}}},
      {"a voltage", {{"V|volt|volts|VDC", {1}}, {"mV|mVDC", {1e-3}}, {"uV", {1e-6}}}},
      {"a current", {{"A|amp|amps|ampere|amperes|ADC", {1}}, {"mA|mADC", {1e-3}}, {"uA", {1e-6}}}},
      {"a resistance", {{"ohm|ohms|OHM4W", {1}}, {"mohm", {1e-3}}, {"kohm", {1e3}}, {"Mohm", {1e6}}}},
      {"a power", {{"W|watt|watts", {1}}, {"mW", {1e-3}}, {"uW", {1e-6}}}},
      {"a heat flux",
       {{"W/m2|W m-2", {1}},
        {"mW/m2|mW m-2", {1e-3}},
        {"kW/m2|kW m-2", {1e3}},
        {"W/cm2|W cm-2", {1e4}},
        {"mW/cm2|mW cm-2", {10}},
        {"uW/cm2|uW cm-2", {1e-2}},
        {"mW/mm2|mW mm-2", {1e3}}}},
      {"a gas flow",
       {{"sccm", {sccm}},
        {"slm|slpm", {1000 * sccm}},
        {"Pa m3/s|Pa m3 s-1", {1}},
        {"mbar L/s", {0.1}},
        {"Torr L/s", {torr / 1000}}}},
      {"a pumping speed",
       {{"m3/s", {1}}, {"L/s|L s-1", {1e-3}}, {"L/min", {1e-3 / 60}}, {"m3/h", {1.0 / 3600}}}},
      {"a thermal conductivity", {{"W/(m K)|W/m/K|W m-1 K-1", {1}}, {"W/(cm K)|W/cm/K", {1e2}}}},
  };
  return rows.at(static_cast<std::size_t>(dimension));
}

/// Without the differences of typography: "W·m⁻²" and "W m^-2" both become "Wm-2".
std::string plain_unit(std::string_view spelling) {
  static constexpr std::pair<std::string_view, std::string_view> replacements[] = {
      {"\u00b5", "u"},  {"\u03bc", "u"}, {"\u039c", "u"}, {"\u03a9", "ohm"}, {"\u2126", "ohm"},
      {"²", "2"},       {"³", "3"},      {"¹", "1"},      {"\u207b", "-"},   {"\u2212", "-"},
      {"\u2103", "°C"}, {"\u00ba", "°"}, {"\u02da", "°"}, {"\uff9f", "°"},   {"\u212a", "K"},
      {"\u00b7", ""},   {"\u22c5", ""},  {"\u00a0", ""},  {"\u2009", ""},    {"\u202f", ""}};
  std::string plain(trim(spelling));
  if (std::any_of(plain.begin(), plain.end(), [](char c) { return static_cast<unsigned char>(c) > 127; })) {
    for (const auto& [from, to] : replacements) plain = replace_all(plain, from, to);
  }
  std::erase_if(plain, [](char c) { return std::string_view(" ^*.{}()").find(c) != std::string_view::npos; });
  return plain;
}

/// "MW" may be megawatts, so it is not taken for "mW". Nobody means megabars or megatorr.
bool prefix_case_matters(std::string_view unit) {
  for (const std::string_view start : {"mpa", "mw", "mv", "mohm", "mk"}) {
    if (lowercase(unit).starts_with(start)) return true;
  }
  return false;
}

struct UnitSpelling {
  std::string plain;
  Unit unit;
};

/// Made once for each dimension: a table whose cells carry units asks for every cell.
const std::vector<UnitSpelling>& unit_spellings(Dimension dimension) {
  thread_local std::map<Dimension, std::vector<UnitSpelling>> made;
  auto& spellings = made[dimension];
  if (!spellings.empty()) return spellings;
  for (const auto& row : dimension_row(dimension).units) {
    for (const auto spelling : split(row.spellings, '|'))
      spellings.push_back({plain_unit(spelling), row.unit});
  }
  return spellings;
}

}  // namespace

std::optional<Unit> find_unit(std::string_view spelling, Dimension dimension) {
  const std::string wanted = plain_unit(spelling);
  // All in capitals, "MPA" does not say whether it is milli or mega.
  if (wanted == "MPA" || wanted == "MOHM") return std::nullopt;
  for (const auto& [known, unit] : unit_spellings(dimension)) {
    if (equal_ignoring_case(known, wanted) && (known[0] == wanted[0] || !prefix_case_matters(known)))
      return unit;
  }
  return std::nullopt;
}

std::string_view dimension_name(Dimension dimension) { return dimension_row(dimension).name; }

std::string known_units(Dimension dimension) {
  std::vector<std::string> names;
  for (const auto& row : dimension_row(dimension).units)
    names.emplace_back(split(row.spellings, '|').front());
  return join(names, ", ");
}

double parse_quantity(std::string_view text, Dimension dimension) {
  const std::string typed = replace_all(trim(text), "\u2212", "-");
  const auto refuse = [&](const std::string& why) {
    return InputError(fmt::format("\"{}\" is not {}: {}", printable(text), dimension_name(dimension), why));
  };
  const std::size_t number_end = std::min(typed.find_first_not_of("0123456789+-.eE"), typed.size());
  const std::string_view rest = trim(std::string_view(typed).substr(number_end));
  if (rest.starts_with(',')) throw refuse("write the number with a decimal point, not a comma");
  const auto number = parse_number(std::string_view(typed).substr(0, number_end));
  if (!number)
    throw refuse(fmt::format("expected a number and an optional unit ({})", known_units(dimension)));
  if (rest.empty()) return *number;
  const auto unit = find_unit(rest, dimension);
  const bool second_number = rest.find_first_of("0123456789-") == 0;
  if (!unit || second_number) throw refuse(fmt::format("the unit must be one of {}", known_units(dimension)));
  const double value = unit->to_si(*number);
  if (!std::isfinite(value)) throw refuse("it is too large");
  return value;
}

bool may_be_celsius(std::string_view temperature) {
  constexpr double lowest_likely_kelvin = 150;
  const auto bare = parse_number(trim(temperature));
  return bare && *bare < lowest_likely_kelvin;
}

}  // namespace knudsen
