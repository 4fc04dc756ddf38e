// Small string helpers, independent of the locale.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

/// Without ASCII white space and no-break spaces at either end.
std::string_view trim(std::string_view text);
std::string lowercase(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);

/// Keeps empty fields.
std::vector<std::string_view> split(std::string_view text, char separator);
/// The runs of characters between white space.
std::vector<std::string_view> split_words(std::string_view text);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);

/// "1-3,7", from numbers in any order.
std::string format_ranges(std::vector<std::int64_t> numbers);

/// The candidate at the least edit distance, for "did you mean"; empty without candidates.
std::string nearest_name(std::string_view name, const std::vector<std::string>& candidates);

/// Control characters as \r, \n or \xNN, so that users' text cannot steer a terminal.
std::string printable(std::string_view text);

/// The whole text as a finite number with a decimal point. Takes padding, "+" and a Unicode minus.
std::optional<double> parse_number(std::string_view text);

}  // namespace knudsen
