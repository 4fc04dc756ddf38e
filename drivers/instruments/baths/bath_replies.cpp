#include "drivers/instruments/baths/bath_replies.hpp"

#include "base/constants.hpp"
#include "drivers/instruments/decimal.hpp"

namespace knudsen {

std::optional<Reading> parse_bath_temperature(std::string_view line) {
  if (line.starts_with("--") && line.find_first_not_of("-.") == std::string_view::npos) {
    return Reading{.problem = "no probe is connected"};
  }
  const auto celsius = parse_decimal(line);
  if (!celsius || !celsius->has_point || celsius->exponent_digits > 0) return {};
  if (celsius->value <= -zero_celsius || celsius->value >= 1000) return {};
  return Reading{.value = celsius->value + zero_celsius};
}

bool is_julabo_status(std::string_view line) {
  const auto code = take_decimal(line);
  return code && !code->has_point && line.size() > 1 && line[0] == ' ' && !is_ascii_digit(line[1]);
}

bool is_lauda_status(std::string_view line) {
  const auto code = parse_decimal(line);
  return code && code->exponent_digits == 0 && (code->value == 0 || code->value == -1);
}

std::optional<std::string> explain_lauda_error(std::string_view line) {
  if (!line.starts_with("ERR_")) return {};
  if (line == "ERR_2") return "its input buffer overflowed";
  if (line == "ERR_3") return "this model does not know the command; check `input`";
  return "see its manual for this code";
}

}  // namespace knudsen
