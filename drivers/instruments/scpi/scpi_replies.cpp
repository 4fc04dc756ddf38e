#include "drivers/instruments/scpi/scpi_replies.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "drivers/instruments/decimal.hpp"
#include "drivers/wire/reply_layout.hpp"

namespace knudsen {
namespace {

constexpr std::array<std::string_view, 8> scpi_units = {"", "VDC", "ADC", "OHM", "OHM4W", "C", "F", "K"};
constexpr std::array<std::string_view, 6> scpi_bookkeeping = {"SECS",    "RDNG",    "RDNG#",
                                                              "INTCHAN", "EXTCHAN", "LIMITS"};

template <std::size_t N>
bool is_scpi_suffix(const std::array<std::string_view, N>& suffixes, std::string_view text) {
  return std::find(suffixes.begin(), suffixes.end(), text) != suffixes.end();
}

bool has_fixed_scpi_form(const Decimal& number, std::string_view text) {
  if (!number.has_sign) return false;
  if (is_overload(number.value)) return true;
  return number.exponent_digits >= 2 && text[2] == '.' && !is_ascii_digit(text[text.find_first_of("Ee") + 1]);
}

}  // namespace

std::optional<std::vector<ScpiValue>> parse_scpi_readings(std::string_view line, bool fixed_form) {
  std::vector<ScpiValue> values;
  bool exponents = false;  // without them, three digits are a reading and not a channel
  for (const std::string_view padded : split(line, ',')) {
    const std::string_view field = trim(padded);
    std::string_view suffix = field;
    const auto number = take_decimal(suffix);
    if (!number) return {};
    const std::string_view digits = field.substr(0, field.size() - suffix.size());
    suffix = trim(suffix);
    const bool is_channel =
        exponents && field.size() == 3 && std::all_of(field.begin(), field.end(), is_ascii_digit);
    if (!values.empty() && (is_channel || is_scpi_suffix(scpi_bookkeeping, suffix))) continue;
    if (!is_scpi_suffix(scpi_units, suffix) || (fixed_form && !has_fixed_scpi_form(*number, digits)))
      return {};
    exponents = number->exponent_digits > 0;
    values.push_back({number->value, std::string(suffix), digit_layout(digits)});
  }
  if (values.empty()) return {};
  return values;
}

std::optional<int> parse_scpi_error(std::string_view line) {
  const auto code = take_decimal(line);
  if (!code || code->has_point || code->exponent_digits > 0 || std::abs(code->value) > 32768) return {};
  if (!line.starts_with(',')) return {};
  line = trim(line.substr(1));
  if (line.empty() || (line.front() != '"' && !is_ascii_letter(line.front()))) return {};
  return static_cast<int>(code->value);
}

bool is_scpi_identity(std::string_view line) {
  const auto fields = split(line, ',');
  if (fields.size() < 4 || line.find("(@") != std::string_view::npos) return false;  // an echoed channel list
  const auto is_signed = [](std::string_view field) { return trim(field).find_first_of("+-") == 0; };
  return !is_signed(fields[0]) && !is_signed(fields[1]) && !parse_scpi_readings(line, false) &&
         std::any_of(fields[0].begin(), fields[0].end(), is_ascii_letter);
}

bool is_source_meter(std::string_view identity) {
  const auto fields = split(identity, ',');
  const std::string model = fields.size() < 2 ? "" : lowercase(trim(fields[1]));
  constexpr std::array<std::string_view, 4> families = {"model 24", "model 26", "model 6430", "b29"};
  return std::any_of(families.begin(), families.end(),
                     [&](std::string_view family) { return model.starts_with(family); });
}

std::string_view explain_scpi_error(int code) {
  if ((code >= 511 && code <= 513) || (code <= -360 && code >= -363))
    return "it receives damaged bytes; compare baud rate, parity and handshake with its menu";
  if ((code <= -100 && code >= -114) || code == -285) return other_command_set;
  return {};
}

}  // namespace knudsen
