// The spellings of a table's text.
#pragma once

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace knudsen {

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_all_digits(std::string_view text) {
  return std::all_of(text.begin(), text.end(), is_ascii_digit);
}

/// Whether a list with a space on either side of each word has this one, in any case.
bool is_listed(std::string_view list, std::string_view word);

/// With the first of each pair replaced by the second, in turn.
std::string respelt(std::string text,
                    std::initializer_list<std::pair<std::string_view, std::string_view>> pairs);

/// Full-width letters, digits, brackets and unit signs, as Japanese keyboards type them, in ASCII.
std::string narrow_forms(std::string_view text);

/// "Mean", "Std. error", "RSD (%)", "mean ± sd": nothing but such words.
bool is_statistic_label(std::string_view cell);
/// The same, or "Mean pressure" and the like, which at a row's end might be a mere remark.
bool is_statistic_title(std::string_view cell);

}  // namespace knudsen
