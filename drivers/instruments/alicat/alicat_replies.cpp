#include "drivers/instruments/alicat/alicat_replies.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "drivers/options.hpp"
#include "drivers/wire/reply_layout.hpp"

namespace knudsen {
namespace {

constexpr std::size_t least_alicat_numbers = 5;

/// The words after the ID; none if the line is not from this unit.
std::vector<std::string_view> words_after_id(std::string_view line, char id) {
  if (line.size() < 2 || line[0] != id || line[1] != ' ') return {};
  return split_words(line.substr(2));
}

/// "He" or "1Buten", but no damaged number.
bool is_alicat_gas(std::string_view word) {
  if (is_ascii_letter(word.front())) return true;
  return is_ascii_digit(word.front()) && word.find('.') == std::string_view::npos &&
         std::any_of(word.begin(), word.end(), is_ascii_letter);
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
  if (frame.numbers.size() < least_alicat_numbers || words.empty() || !is_alicat_gas(words.front()))
    return {};
  frame.gas = words.front();
  for (const std::string_view flag : words.subspan(1)) {
    if (!is_alicat_flag(flag)) return {};
    frame.flags.emplace_back(flag);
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
  return layout;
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
  const auto v = version.find('v');
  if (!version.starts_with("GP") && (v == std::string_view::npos || !parse_digits(version.substr(0, v))))
    return {};
  return std::string(version);
}

bool alicat_tells_setpoint_source(std::string_view firmware) {
  const auto v = firmware.find('v');
  if (v == std::string_view::npos) return false;
  return std::pair(parse_digits(firmware.substr(0, v)).value_or(0),
                   parse_digits(firmware.substr(v + 1, 2)).value_or(0)) >= std::pair(10, 5);
}

std::optional<AlicatRow> parse_alicat_row(std::string_view line, char id, char letter) {
  const auto words = words_after_id(line, id);
  if (words.empty() || words[0].size() != 3 || words[0][0] != letter) return {};
  const auto number = parse_digits(words[0].substr(1));
  if (!number) return {};
  return AlicatRow{*number, join({words.begin() + 1, words.end()}, " ")};
}

std::optional<AlicatColumns> parse_alicat_columns(const std::vector<AlicatRow>& rows) {
  constexpr int first_number_row = 2;  // after the heading and the ID
  AlicatColumns columns{.flow_unit = {}, .setpoint_unit = {}};
  int next = first_number_row;
  for (const AlicatRow& row : rows) {
    if (row.number < first_number_row) continue;
    const auto words = split_words(row.text);
    if (row.number != next++ || words.empty()) return {};
    const std::string name = lowercase(row.text);
    const auto mentions = [&name](std::string_view word) { return name.find(word) != std::string::npos; };
    const std::string unit(words.back());
    const auto index = static_cast<std::size_t>(row.number - first_number_row);
    if (mentions("setp") || mentions("set p")) {
      columns.setpoint = index;
      columns.setpoint_unit = unit;
    } else if (mentions("mass") && !mentions("tot") && columns.flow_unit.empty()) {
      columns.mass_flow = index;
      columns.flow_unit = unit;
    }
    if (!columns.flow_unit.empty() && !columns.setpoint_unit.empty()) return columns;
  }
  return {};
}

std::optional<AlicatFullScale> parse_alicat_full_scale(std::string_view line, char id) {
  const auto words = words_after_id(line, id);
  if (words.size() != 3 || !parse_digits(words[1])) return {};
  const auto number = parse_decimal(words[0]);
  const auto unit = alicat_flow_unit(words[2]);
  if (!number || !unit || number->value <= 0 || number->exponent_digits > 0) return {};
  return AlicatFullScale{number->value * *unit, std::string(words[2])};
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

std::optional<int> alicat_gas_number(std::string_view formula) {
  constexpr std::array<std::string_view, 20> gases = {
      "Air", "Ar", "CH4",  "CO",      "CO2",  "C2H6", "H2",      "He", "N2", "N2O",
      "Ne",  "O2", "C3H8", "n-C4H10", "C2H2", "C2H4", "i-C4H10", "Kr", "Xe", "SF6"};
  for (std::size_t i = 0; i < gases.size(); ++i) {
    if (equal_ignoring_case(gases.at(i), formula)) return static_cast<int>(i);
  }
  return {};
}

}  // namespace knudsen
