#include "tables/read/cells.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "tables/read/source.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

constexpr std::size_t no_position = std::string_view::npos;

/// 0 if the line is not a comment.
std::size_t comment_mark_length(std::string_view line, char delimiter) {
  const std::size_t start = line.find_first_not_of(' ');
  if (start == no_position) return 0;
  const std::string_view text = line.substr(start);
  if (text.starts_with("//")) return start + 2;
  if (text[0] == '%') return text.size() > 1 && text[1] == delimiter && delimiter != ' ' ? 0 : start + 1;
  if (text[0] != '#' || is_spreadsheet_error(text)) return 0;
  return std::min(line.find_first_not_of('#', start), line.size());
}

bool ends_cell(char c, char delimiter) {
  return c == delimiter || c == '\n' || (c == '\t' && is_aligning(delimiter));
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
    } else if (!is_aligning(delimiter) || at > start) {
      row.cells.push_back(trim(text.substr(start, at - start)));
    }
    if (at >= text.size() || text[at] == '\n') return at;
  }
  return std::min(text.find('\n', at), text.size());
}

using CellViews = std::vector<std::string_view>;

std::string_view spanning(const CellViews& cells, std::size_t first, std::size_t count) {
  const std::string_view last = cells[first + count - 1];
  return {cells[first].data(), last.data() + last.size()};
}

/// How many words from `first` on are one value: "5 Mar 2024", "11:40 PM", "0.205 ± 0.004", 'foil 2'.
/// A date and the clock after it stay two, since each may have a name.
std::size_t words_of_value(const CellViews& words, std::size_t first) {
  const std::size_t most = std::min<std::size_t>(words.size() - first, 6);
  if (most == 1 || (parse_number(words[first]) && parse_number(words[first + 1]))) return 1;
  std::size_t count = 1;
  while (count + 2 <= most && is_number_joint(words[first + count]) &&
         cell_number(spanning(words, first, count + 2)))
    count += 2;
  if (count > 1) return count;
  for (std::size_t n = 1; n <= most && words[first].starts_with('\''); ++n) {
    if (words[first + n - 1].ends_with('\'')) return n;
  }
  if (!is_all_digits(words[first].substr(0, words[first].size() - 1)) && parse_number(words[first])) return 1;
  std::optional<Timestamp> found;
  for (std::size_t n = 1; n <= most; ++n) {
    // Of numbers, only a year or an offset from UTC follows a clock.
    const std::string_view word = words[first + n - 1];
    if (found && found->clock && cell_number(word) && !(word.size() >= 4 && is_all_digits(word.substr(1))))
      break;
    const auto stamp = parse_timestamp(spanning(words, first, n));
    if (!stamp) continue;
    if (found && !found->clock && stamp->clock) break;
    found = stamp;
    count = n;
  }
  return count;
}

/// The two cells of an unquoted "Mar 5, 2024".
std::size_t cells_of_date(const CellViews& cells, std::size_t first) {
  const bool may_be = first + 1 < cells.size() && !cells[first].empty() && cells[first][0] >= 'A' &&
                      cells[first + 1].size() >= 4 && *(cells[first + 1].data() - 1) == ' ';
  return may_be && !parse_timestamp(cells[first]) && parse_timestamp(spanning(cells, first, 2)) ? 2 : 1;
}

void join_torn_values(TextRow& row, char delimiter) {
  if (delimiter == ' ' ? row.text.find_first_not_of("0123456789.,:+-eE \t") == no_position
                       : delimiter != ',' || row.text.find(", 20") == no_position)
    return;
  std::size_t kept = 0;
  for (std::size_t i = 0, count = 1; i < row.cells.size(); i += count) {
    count = delimiter == ' ' ? words_of_value(row.cells, i) : cells_of_date(row.cells, i);
    row.cells[kept++] = spanning(row.cells, i, count);
  }
  row.cells.resize(kept);
}

}  // namespace

std::size_t TextRow::extent() const {
  std::size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

std::size_t TextRow::indent() const {
  std::size_t count = 0;
  while (count < cells.size() && cells[count].empty()) ++count;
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
  if (row.cells.size() <= max_table_columns) join_torn_values(row, delimiter);
  offset = end + 1;
  line = row.last_line + 1;
  return true;
}

std::string cell_text(std::string_view cell) { return replace_all(cell, "\"\"", "\""); }

}  // namespace knudsen
