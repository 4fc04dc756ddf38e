// Numbers as instruments write them. Stricter than parse_number(), which is for what people write.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace knudsen {

struct Decimal {
  double value = 0;
  double last_digit = 1;  // what one count of it is worth
  bool has_sign = false;
  bool has_point = false;
  int exponent_digits = 0;
};

/// [sign] digits [. digits] [E [sign] digits], taken off the front of the text.
std::optional<Decimal> take_decimal(std::string_view& text);
/// The same, as the whole text.
std::optional<Decimal> parse_decimal(std::string_view text);

/// Without an exponent or trailing zeros: "12.5", "0".
std::string plain_decimal(double value, int most_decimals);

/// SCPI marks an overload with ±9.9E37 and a missing value with 9.91E37, and others copy it.
bool is_overload(double value);

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_capital(char c) { return c >= 'A' && c <= 'Z'; }
constexpr bool is_ascii_letter(char c) { return is_ascii_capital(c) || (c >= 'a' && c <= 'z'); }

}  // namespace knudsen
