#include "drivers/instruments/decimal.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

namespace knudsen {
namespace {

std::size_t digits_from(std::string_view text, std::size_t start) {
  std::size_t end = start;
  while (end < text.size() && is_ascii_digit(text[end])) ++end;
  return end - start;
}

bool has_one_of(std::string_view text, std::size_t at, char a, char b) {
  return at < text.size() && (text[at] == a || text[at] == b);
}

}  // namespace

std::optional<Decimal> take_decimal(std::string_view& text) {
  Decimal number{.has_sign = has_one_of(text, 0, '+', '-')};
  std::size_t end = number.has_sign ? 1 : 0;
  const std::size_t whole_digits = digits_from(text, end);
  if (whole_digits == 0) return {};
  end += whole_digits;

  int power = 0;
  number.has_point = end < text.size() && text[end] == '.';
  if (number.has_point) {
    const std::size_t decimals = digits_from(text, end + 1);
    if (decimals == 0) return {};
    end += 1 + decimals;
    power = -static_cast<int>(decimals);
  }
  if (has_one_of(text, end, 'E', 'e')) {
    const std::size_t start = end + (has_one_of(text, end + 1, '+', '-') ? 2 : 1);
    const std::size_t digits = digits_from(text, start);
    if (digits == 0 || digits > 3) return {};
    int exponent = 0;
    std::from_chars(text.data() + start, text.data() + start + digits, exponent);
    power += text[end + 1] == '-' ? -exponent : exponent;
    number.exponent_digits = static_cast<int>(digits);
    end = start + digits;
  }
  const char* const first = text.data() + (text.front() == '+' ? 1 : 0);
  if (std::from_chars(first, text.data() + end, number.value).ec != std::errc()) return {};
  number.last_digit = std::pow(10.0, power);
  text.remove_prefix(end);
  return number;
}

std::optional<Decimal> parse_decimal(std::string_view text) {
  const auto number = take_decimal(text);
  return text.empty() ? number : std::nullopt;
}

std::string plain_decimal(double value, int most_decimals) {
  std::string text = fmt::format("{:#.{}f}", value, most_decimals);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

bool is_overload(double value) { return std::abs(value) > 9e37; }

}  // namespace knudsen
