#include "drivers/instruments/alicat/alicat_replies.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/reply_layout.hpp"

namespace knudsen {
namespace {

constexpr std::size_t least_alicat_numbers = 5;
constexpr int first_number_row = 2;  // of ??D*, after the heading and the ID

bool is_alicat_setpoint_row(const AlicatRow& row) {
  const std::string name = lowercase(row.text);
  return name.find("setp") != std::string::npos || name.find("set p") != std::string::npos;
}

bool is_alicat_mass_row(const AlicatRow& row) {
  const std::string name = lowercase(row.text);
  return name.find("mass") != std::string::npos && name.find("tot") == std::string::npos &&
         !is_alicat_setpoint_row(row);
}

/// The words after the ID; none if the line is not from this unit.
std::vector<std::string_view> words_after_id(std::string_view line, char id) {
  if (line.size() < 2 || line[0] != id || line[1] != ' ') return {};
  return split_words(line.substr(2));
}

/// "He", or a mixture under any name such as "75Ar/25", but no damaged number.
bool is_alicat_name(std::string_view word) {
  return word.find_first_of("+-") != 0 && word.find_first_not_of("0123456789+-.") != std::string_view::npos;
}

bool is_alicat_flag(std::string_view word) {
  return word.size() >= 3 && is_ascii_capital(word.front()) &&
         std::all_of(word.begin(), word.end(),
                     [](char c) { return is_ascii_capital(c) || is_ascii_digit(c); });
}

std::optional<AlicatFrame> parse_alicat_data(std::span<const std::string_view> words) {
  AlicatFrame frame;
  for (; !words.empty(); words = words.subspan(1)) {
    const auto number = parse_decimal(words.front());
    if (!number || number->exponent_digits > 0) break;
    frame.numbers.push_back(*number);
  }
  if (frame.numbers.size() < least_alicat_numbers || words.empty() || !is_alicat_name(words.front()))
    return {};
  frame.gas = words.front();
  for (const std::string_view word : words.subspan(1)) {
    if (is_alicat_flag(word)) {
      frame.flags.emplace_back(word);
    } else if (frame.flags.empty() && word.find_first_of("+.") == std::string_view::npos) {
      frame.gas.append(" ").append(word);
    } else {
      return {};
    }
  }
  return frame;
}

}  // namespace

bool AlicatFrame::has_flag(std::string_view flag) const {
  return std::find(flags.begin(), flags.end(), flag) != flags.end();
}

std::optional<AlicatFrame> parse_alicat_frame(std::string_view line, char id) {
  return parse_alicat_data(words_after_id(line, id));
}

std::string alicat_layout(std::string_view line, std::size_t setpoint_column) {
  const auto words = split_words(line);
  std::string layout;
  for (std::size_t i = 1; i < words.size() && parse_decimal(words[i]); ++i) {
    const bool plus_is_optional = i - 1 == setpoint_column && words[i].starts_with('+');
    layout.append(digit_layout(words[i].substr(plus_is_optional ? 1 : 0))).push_back(' ');
  }
  // A byte that does not print is part of a name only if it comes again.
  if (const auto odd = line.find("\\x"); odd != std::string_view::npos) layout += line.substr(odd, 4);
  return layout;
}

AlicatLook alicat_frame_look(std::string_view line) {
  const auto words = split_words(line);
  if (words.size() <= least_alicat_numbers) return AlicatLook::other;
  const std::string flow = digit_layout(words[4]);
  const bool is_signed = flow.starts_with('+');
  if (flow == digit_layout(words[3])) return is_signed ? AlicatLook::usual : AlicatLook::doubtful;
  const std::string setpoint = digit_layout(words[5]);
  return is_signed && (flow == setpoint || flow == '+' + setpoint) ? AlicatLook::doubtful : AlicatLook::other;
}

bool suits_alicat_column(std::string_view line, std::size_t column, double full_scale) {
  constexpr std::size_t padded_width = 6;
  constexpr double fewest_counts = 200;
  const auto words = split_words(line);
  const auto number = column + 1 < words.size() ? parse_decimal(words[column + 1]) : std::nullopt;
  if (!number) return false;
  const std::string_view word = words[column + 1];
  const double counts = full_scale / number->last_digit;
  const auto digits = static_cast<double>(std::count_if(word.begin(), word.end(), is_ascii_digit));
  return counts >= fewest_counts && (word.size() < padded_width || counts < std::pow(10.0, digits) - 0.5);
}

bool is_alicat_stream(std::string_view line) { return parse_alicat_data(split_words(line)).has_value(); }

std::string alicat_flag_problem(const AlicatFrame& frame) {
  // The mass flow is computed from the other three, so each of them spoils it.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 5> problems = {{
      {"ADC", "converter fault (ADC)"},
      {"MOV", "mass flow over range (MOV)"},
      {"VOV", "volumetric flow over range (VOV)"},
      {"POV", "inlet pressure over range (POV)"},
      {"TOV", "temperature over range (TOV)"},
  }};
  for (const auto& [flag, problem] : problems) {
    if (frame.has_flag(flag)) return std::string(problem);
  }
  return {};
}

std::optional<std::string> parse_alicat_firmware(std::string_view line, char id) {
  const auto words = words_after_id(line, id);
  if (words.empty()) return {};
  const std::string_view version = words.front();
  if (version == "V" && words.size() > 1) return "BASIS " + std::string(words[1]);
  const auto v = version.find('v');
  if (!version.starts_with("GP") && (v == std::string_view::npos || !parse_digits(version.substr(0, v))))
    return {};
  return std::string(version);
}

bool alicat_is_at_least(std::string_view firmware, int major, int minor) {
  const auto v = firmware.find('v');
  if (v == std::string_view::npos) return false;
  return std::pair(parse_digits(firmware.substr(0, v)).value_or(0),
                   parse_digits(firmware.substr(v + 1, 2)).value_or(0)) >= std::pair(major, minor);
}

std::optional<AlicatRow> parse_alicat_row(std::string_view line, char id, char letter) {
  const auto words = words_after_id(line, id);
  if (words.empty() || words[0].size() < 2 || words[0].size() > 3 || words[0][0] != letter) return {};
  const auto number = parse_digits(words[0].substr(1));
  if (!number) return {};
  return AlicatRow{*number, join({words.begin() + 1, words.end()}, " ")};
}

std::optional<AlicatColumns> parse_alicat_columns(const std::vector<AlicatRow>& rows) {
  AlicatColumns columns;
  int next = first_number_row;
  for (const AlicatRow& row : rows) {
    if (row.number < first_number_row) continue;
    const auto words = split_words(row.text);
    if (row.number != next++ || words.empty()) return {};
    const std::string unit(words.back());
    const auto index = static_cast<std::size_t>(row.number - first_number_row);
    if (is_alicat_setpoint_row(row)) {
      columns.setpoint = index;
      columns.setpoint_unit = unit;
    } else if (is_alicat_mass_row(row) && columns.flow_unit.empty()) {
      columns.mass_flow = index;
      columns.flow_unit = unit;
      const auto highest = words.size() > 2 ? parse_decimal(words[words.size() - 2]) : std::nullopt;
      if (highest && highest->has_point && highest->value > 0) columns.full_scale = highest->value;
    }
    if (!columns.flow_unit.empty() && !columns.setpoint_unit.empty()) return columns;
  }
  return {};
}

AlicatHints alicat_table_hints(const std::vector<AlicatRow>& rows) {
  const AlicatColumns usual;
  AlicatHints hints;
  for (const AlicatRow& row : rows) {
    if (row.number < first_number_row) continue;
    const auto index = static_cast<std::size_t>(row.number - first_number_row);
    const bool is_mass = is_alicat_mass_row(row);
    const bool is_setpoint = is_alicat_setpoint_row(row);
    if (is_mass != (index == usual.mass_flow) || is_setpoint != (index == usual.setpoint))
      hints.suit_usual_columns = false;
    if (is_mass) hints.flow_unit = split_words(row.text).back();
    if (is_setpoint) hints.setpoint_unit = split_words(row.text).back();
  }
  if (hints.flow_unit.empty()) hints.flow_unit = hints.setpoint_unit;
  if (hints.setpoint_unit.empty()) hints.setpoint_unit = hints.flow_unit;
  return hints;
}

std::optional<AlicatFullScale> parse_alicat_full_scale(std::string_view line, char id) {
  const auto words = words_after_id(line, id);
  if (words.size() != 2 && (words.size() != 3 || !parse_digits(words[1])))
    return {};  // a BASIS has no unit code
  const auto number = parse_decimal(words[0]);
  const auto unit = alicat_flow_unit(words.back());
  if (!number || !unit || number->value <= 0 || number->exponent_digits > 0) return {};
  return AlicatFullScale{number->value * *unit, std::string(words.back())};
}

std::optional<AlicatFullScale> alicat_model_range(std::string_view model) {
  for (std::string_view part : split(model, '-')) {
    const auto number = take_decimal(part);
    const auto unit = alicat_flow_unit(part);
    if (number && unit && number->value > 0) return AlicatFullScale{number->value * *unit, std::string(part)};
  }
  return {};
}

std::optional<Decimal> parse_alicat_requested_setpoint(std::string_view line, char id) {
  const auto words = words_after_id(line, id);
  if (words.size() != 4 || !parse_decimal(words[0]) || !parse_digits(words[2])) return {};
  return parse_decimal(words[1]);
}

std::optional<double> alicat_flow_unit(std::string_view label) {
  constexpr std::array<std::pair<std::string_view, double>, 9> in_sccm = {{{"SCCM", 1},
                                                                           {"SmL/m", 1},
                                                                           {"SCCS", 60},
                                                                           {"SmL/s", 60},
                                                                           {"Scm3/h", 1.0 / 60},
                                                                           {"SLPM", 1e3},
                                                                           {"SLM", 1e3},
                                                                           {"SL/s", 6e4},
                                                                           {"SLPH", 1e3 / 60}}};
  for (const auto& [name, size] : in_sccm) {
    if (equal_ignoring_case(name, label)) return size * sccm;
  }
  return {};
}

std::optional<int> alicat_gas_number(std::string_view formula, bool on_basis) {
  const auto gases = split_words(
      on_basis ? "Air Ar CO2 N2 O2 N2O H2 He CH4"
               : "Air Ar CH4 CO CO2 C2H6 H2 He N2 N2O Ne O2 C3H8 n-C4H10 C2H2 C2H4 i-C4H10 Kr Xe SF6");
  for (std::size_t i = 0; i < gases.size(); ++i) {
    if (equal_ignoring_case(gases[i], formula)) return static_cast<int>(i);
  }
  return {};
}

}  // namespace knudsen
