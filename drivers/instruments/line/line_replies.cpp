#include "drivers/instruments/line/line_replies.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "drivers/instruments/decimal.hpp"

namespace knudsen {
namespace {

std::optional<Reading> parse_line_field(std::string_view field, const Unit& unit) {
  if (const auto number = parse_decimal(field)) {
    if (is_overload(number->value)) return Reading{.problem = "overload"};
    return Reading{.value = unit.to_si(number->value)};
  }
  // With a digit in it, it is more likely a damaged number than a word.
  if (field.empty() || std::any_of(field.begin(), field.end(), is_ascii_digit)) return {};
  return Reading{.problem = "the instrument shows " + std::string(field)};
}

}  // namespace

std::optional<std::vector<Reading>> parse_line_reply(std::string_view line, const LineFormat& format,
                                                     const std::vector<int>& wanted) {
  if (!line.starts_with(format.prefix)) return {};
  line.remove_prefix(format.prefix.size());
  if (!line.ends_with(format.suffix)) return {};
  line.remove_suffix(format.suffix.size());

  const auto fields = format.separator ? split(line, *format.separator) : split_words(line);
  const auto count = static_cast<int>(fields.size());
  if (count != format.fields.value_or(count)) return {};
  std::vector<Reading> readings;
  for (const int field : wanted) {
    if (field > count) return {};
    auto reading = parse_line_field(trim(fields.at(static_cast<std::size_t>(field - 1))), format.unit);
    if (!reading) return {};
    readings.push_back(std::move(*reading));
  }
  return readings;
}

}  // namespace knudsen
