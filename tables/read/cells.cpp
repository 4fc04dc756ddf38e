#include "tables/read/cells.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "base/units.hpp"
#include "tables/read/source.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

constexpr std::size_t no_position = std::string_view::npos;
constexpr std::size_t longest_value_cell = 64;

bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](auto word) { return equal_ignoring_case(cell, word); });
}

bool starts_with_spreadsheet_error(std::string_view text) {
  constexpr std::array errors{"#N/A",  "#DIV/0!", "#VALUE!", "#REF!", "#NAME?",
                              "#NUM!", "#NULL!",  "#WERT!",  "#NV"};
  return std::any_of(errors.begin(), errors.end(),
                     [&](const char* error) { return text.starts_with(error); });
}

/// 0 if the line is not a comment.
std::size_t comment_mark_length(std::string_view line, char delimiter) {
  const std::size_t start = line.find_first_not_of(' ');
  if (start == no_position) return 0;
  const std::string_view text = line.substr(start);
  if (text.starts_with("//")) return start + 2;
  if (text[0] == '%') return text.size() > 1 && text[1] == delimiter && delimiter != ' ' ? 0 : start + 1;
  if (text[0] != '#' || starts_with_spreadsheet_error(text)) return 0;
  return std::min(line.find_first_not_of('#', start), line.size());
}

bool ends_cell(char c, char delimiter) {
  return c == delimiter || c == '\n' || (delimiter == ' ' && c == '\t');
}

/// Where the quote at `open` closes. One that does not close at a cell's end is an ordinary
/// character, such as an inch or a ditto mark.
std::size_t closing_quote(std::string_view text, std::size_t open, char delimiter) {
  if (text.substr(open + 1).starts_with('\n')) return no_position;
  std::size_t close = text.find('"', open + 1);
  while (close != no_position && text.substr(close + 1).starts_with('"')) close = text.find('"', close + 2);
  if (close == no_position) return no_position;
  const std::size_t after = delimiter == ' ' ? close + 1 : text.find_first_not_of(' ', close + 1);
  return after >= text.size() || ends_cell(text[after], delimiter) ? close : no_position;
}

/// Gives the position of the row's line end.
std::size_t split_cells(std::string_view text, std::size_t at, char delimiter, TextRow& row) {
  for (; row.cells.size() <= max_table_columns; ++at) {
    while (at < text.size() && (text[at] == ' ' || (text[at] == '\t' && delimiter != '\t'))) ++at;
    const std::size_t start = at;
    const bool opens = at < text.size() && text[at] == '"';
    const std::size_t close = opens ? closing_quote(text, at, delimiter) : no_position;
    if (close != no_position) at = close;
    while (at < text.size() && !ends_cell(text[at], delimiter)) ++at;
    if (close != no_position) {
      const std::string_view quoted = text.substr(start + 1, close - start - 1);
      row.last_line += static_cast<int>(std::count(quoted.begin(), quoted.end(), '\n'));
      row.cells.push_back(trim(quoted));
    } else if (delimiter != ' ' || at > start) {
      row.cells.push_back(trim(text.substr(start, at - start)));
    }
    if (at >= text.size() || text[at] == '\n') return at;
  }
  return std::min(text.find('\n', at), text.size());
}

/// Whether the mark at `position` is followed by three digits and preceded by one to three.
bool could_set_off_thousands(std::string_view number, std::size_t position) {
  const std::size_t first = number.find_first_of("0123456789");
  return number.size() == position + 4 && first < position && position - first <= 3 && number[first] != '0' &&
         std::all_of(number.end() - 3, number.end(), is_ascii_digit);
}

/// Takes out each `separator` that stands before exactly three digits; false if one stands elsewhere.
bool remove_grouping(std::string& number, std::string_view separator) {
  for (std::size_t at = number.find(separator); at != no_position; at = number.find(separator, at)) {
    number.erase(at, separator.size());
    const std::size_t end = std::min(number.find_first_not_of("0123456789", at), number.size());
    if (at == 0 || !is_ascii_digit(number[at - 1]) || end - at != 3) return false;
  }
  return true;
}

std::optional<CellNumber> localised_number(std::string_view cell) {
  std::string number = narrow_forms(cell);
  for (const std::string_view separator : {"\u00A0", "\u202F", "\u2009", "'"}) {
    if (!remove_grouping(number, separator)) return std::nullopt;
  }
  const std::size_t last = number.find_last_of(".,");
  CellNumber result;
  if (last != no_position) {
    result.mark = number[last];
    result.ambiguous = number.size() == cell.size() && could_set_off_thousands(number, last);
    const std::string_view other = result.mark == ',' ? "." : ",";
    if (number.find(other) < last) result.ambiguous = false;
    if (last + 1 == number.size() || !remove_grouping(number, other)) return std::nullopt;
    std::replace(number.begin(), number.end(), ',', '.');
    std::replace(number.begin(), number.end(), 'D', 'E');  // Fortran's exponent
  }
  const auto value = parse_number(number);
  if (!value) return std::nullopt;
  result.value = *value;
  return result;
}

std::optional<CellNumber> bare_number(std::string_view cell) {
  const auto value = parse_number(cell);
  if (!value) return localised_number(cell);
  const std::size_t point = cell.find('.');
  if (point == no_position) return CellNumber{.value = *value};
  return CellNumber{.value = *value, .mark = '.', .ambiguous = could_set_off_thousands(cell, point)};
}

}  // namespace

std::size_t TextRow::extent() const {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

bool TextRow::blank() const {
  return text.find_first_not_of("-=_+|:,; \t") == no_position || extent() == 0 || text.starts_with("```");
}

bool RowCursor::next(TextRow& row) {
  if (offset >= text.size()) return false;
  row.offset = offset;
  row.line = row.last_line = line;
  row.cells.clear();
  std::size_t end = std::min(text.find('\n', offset), text.size());
  const std::size_t mark = comment_mark_length(text.substr(offset, end - offset), delimiter);
  row.comment = mark > 0;
  end = split_cells(row.comment ? text.substr(0, end) : text, offset + mark, delimiter, row);
  row.text = text.substr(offset + mark, end - offset - mark);
  offset = end + 1;
  line = row.last_line + 1;
  return true;
}

std::string cell_text(std::string_view cell) { return replace_all(cell, "\"\"", "\""); }

std::string narrow_forms(std::string_view text) {
  std::string narrow;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool wide =
        text[i] == '\xEF' && i + 2 < text.size() && (text[i + 1] == '\xBC' || text[i + 1] == '\xBD');
    // U+FF01 to U+FF5E are ASCII in order.
    const int ascii = wide ? (text[i + 1] == '\xBC' ? 0x20 : 0x60) + (text[i + 2] & 0x3F) : 0;
    const bool mapped = ascii > ' ' && ascii <= '~';
    narrow += mapped ? static_cast<char>(ascii) : text[i];
    if (mapped) i += 2;
  }
  return narrow;
}

std::optional<CellNumber> cell_number(std::string_view cell) {
  if (cell.empty() || cell.size() > longest_value_cell || (cell[0] >= 'A' && cell[0] <= 'z'))
    return std::nullopt;
  if (auto number = bare_number(cell)) return number;
  const std::size_t end = cell.find_first_not_of("0123456789.,+-eE", cell.find_first_of("0123456789"));
  if (end == no_position) return std::nullopt;
  auto number = bare_number(cell.substr(0, end));
  if (!number) return std::nullopt;
  number->unit = trim(cell.substr(end));
  // "101 (V)" names a channel.
  return is_unit(number->unit) && without_brackets(number->unit) == number->unit ? number : std::nullopt;
}

bool is_overload_text(std::string_view cell) {
  if (cell.size() >= 4 && cell.find_first_not_of("+-") == no_position) return true;
  if (cell.starts_with('+') || cell.starts_with('-')) cell.remove_prefix(1);
  return is_one_of(cell,
                   {"OL", "OVER", "OVLD", "OVERLOAD", "OVERFLOW", "OVERRANGE", "OVER RANGE", "BURNOUT"});
}

bool is_overload_value(double value) { return std::abs(value) >= 9e37; }

std::string_view without_brackets(std::string_view cell) {
  const bool bracketed =
      (cell.starts_with('(') && cell.ends_with(')')) || (cell.starts_with('[') && cell.ends_with(']'));
  if (bracketed) return trim(cell.substr(1, cell.size() - 2));
  return cell.starts_with('/') ? trim(cell.substr(1)) : cell;
}

bool is_unit(std::string_view cell) {
  using enum Dimension;
  const std::string_view spelling = without_brackets(cell);
  if (spelling.empty() || spelling.size() > 20 || spelling == "1" || spelling == "-") return false;
  constexpr std::array dimensions{ratio,      pressure, temperature, time,   voltage, current,
                                  resistance, power,    heat_flux,   length, area,    flow};
  return std::any_of(dimensions.begin(), dimensions.end(),
                     [&](Dimension dimension) { return find_unit(spelling, dimension).has_value(); });
}

bool is_value(std::string_view cell) {
  if (cell.empty()) return false;
  return parse_timestamp(cell) || cell_number(cell) || is_overload_text(cell) ||
         starts_with_spreadsheet_error(cell) || is_one_of(cell, {"NaN", "-NaN", "Inf", "-Inf", "N/A"});
}

}  // namespace knudsen
