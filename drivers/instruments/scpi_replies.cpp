#include "drivers/instruments/scpi_replies.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "drivers/instruments/decimal.hpp"
#include "physics/text.hpp"

namespace knudsen {
namespace {

constexpr std::array<std::string_view, 8> scpi_units = {"", "VDC", "ADC", "OHM", "OHM4W", "C", "F", "K"};
constexpr std::array<std::string_view, 6> scpi_bookkeeping = {"SECS",    "RDNG",    "RDNG#",
                                                              "INTCHAN", "EXTCHAN", "LIMITS"};

template <std::size_t N>
bool is_scpi_suffix(const std::array<std::string_view, N>& suffixes, std::string_view text) {
  return std::find(suffixes.begin(), suffixes.end(), text) != suffixes.end();
}

bool is_whole_scpi_reading(const Decimal& number, std::string_view text, bool signed_always) {
  if (signed_always && !number.has_sign) return false;
  if (is_overload(number.value)) return true;
  const auto exponent = text.find_first_of("Ee");
  return number.has_point && number.exponent_digits >= 2 && !is_ascii_digit(text[exponent + 1]) &&
         (!signed_always || text[2] == '.');
}

}  // namespace

std::optional<std::vector<ScpiValue>> parse_scpi_readings(std::string_view line, bool signed_always) {
  std::vector<ScpiValue> values;
  for (const std::string_view padded : split(line, ',')) {
    const std::string_view field = trim(padded);
    std::string_view suffix = field;
    const auto number = take_decimal(suffix);
    if (!number) return {};
    suffix = trim(suffix);
    const bool is_channel = field.size() == 3 && std::all_of(field.begin(), field.end(), is_ascii_digit);
    if (!values.empty() && (is_channel || is_scpi_suffix(scpi_bookkeeping, suffix))) continue;
    if (!is_scpi_suffix(scpi_units, suffix) || !is_whole_scpi_reading(*number, field, signed_always))
      return {};
    values.push_back({number->value, std::string(suffix)});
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
  return !line.empty() && is_ascii_letter(line.front()) && std::count(line.begin(), line.end(), ',') >= 3 &&
         line.find("(@") == std::string_view::npos;  // the echo of a channel list
}

}  // namespace knudsen
