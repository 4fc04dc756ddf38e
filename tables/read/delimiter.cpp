// What divides a text's cells, judged from its first rows.
#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "tables/read/layout.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

/// "5 1" is what is left of "0,5 1,2" if it is cut at the commas. "5 Mar 2024" is not, and nor is other text
/// in a row that is as wide as the header.
bool is_torn_number(std::string_view cell, char delimiter, bool fits_header) {
  if (cell.find(' ') == std::string_view::npos) return false;
  const auto words = split_words(cell);
  if (words.size() < 2 || !cell_number(words.front()) || !cell_number(words.back()) || parse_timestamp(cell))
    return false;
  if (std::all_of(words.begin(), words.end(), cell_number)) return delimiter == ',' || !cell_number(cell);
  return !fits_header && !cell_number(cell);
}

/// Two values in a row speak for a delimiter more than one does.
int delimiter_score(const std::vector<TextRow>& rows, char delimiter) {
  int score = 0;
  std::size_t header_width = 0;
  for (const TextRow& row : rows) {
    int values = 0;
    for (std::size_t i = 0; i < row.cells.size() && values < 2; ++i) values += is_value(row.cells[i]) ? 1 : 0;
    if (values == 0 && row.cells.size() > 1) header_width = row.cells.size();
    const auto torn = [&](std::string_view cell) {
      return !row.is_quoted(cell) && is_torn_number(cell, delimiter, row.cells.size() == header_width);
    };
    if (!row.comment && row.cells.size() > 1 && std::none_of(row.cells.begin(), row.cells.end(), torn))
      score += values * values;
  }
  return score;
}

std::vector<std::size_t> filled_places(const TextRow& row) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    if (!row.cells[i].empty()) places.push_back(i);
  }
  return places;
}

/// Tabs that only align leave as many names as values, but out of step. In a table with empty cells all
/// rows have as many tabs as the header, or else each value stands under a name.
bool tabs_only_align(const std::vector<TextRow>& rows) {
  const auto is_data = [](const TextRow& row) { return !row.comment && row.count(is_value) > 1; };
  const auto first = std::find_if(rows.begin(), rows.end(), is_data);
  if (first == rows.end()) return false;
  const std::size_t filled = filled_places(*first).size();
  auto header = first;
  while (header != rows.begin() && filled_places(*(header - 1)).size() == filled) --header;
  const auto names = filled_places(*header);
  std::size_t data = 0;
  std::size_t as_many = 0;
  bool out_of_step = false;
  for (auto row = first; row != rows.end(); ++row) {
    if (!is_data(*row)) continue;
    const auto places = filled_places(*row);
    ++data;
    as_many += places.size() == filled ? 1U : 0U;
    out_of_step = out_of_step ||
                  (places.size() == filled && places != names && row->cells.size() != header->cells.size());
  }
  return out_of_step && 10 * as_many >= 9 * data;
}

}  // namespace

std::vector<TextRow> first_rows(std::string_view text, char delimiter, const TableFormat& format) {
  constexpr std::size_t most_rows = 1000;
  constexpr std::size_t most_bytes = 1 << 20;
  RowCursor cursor{text, delimiter};
  std::vector<TextRow> rows;
  std::size_t bytes = 0;
  for (TextRow row;
       rows.size() < most_rows && (bytes < most_bytes || rows.size() < 20) && cursor.next(row);) {
    if (format.last_line && row.line > *format.last_line) break;
    if (row.line < format.header_line.value_or(0) || row.blank()) continue;
    bytes += row.text.size();
    rows.push_back(row);
  }
  return rows;
}

char find_delimiter(std::string_view text, const TableFormat& format) {
  if (format.delimiter) return *format.delimiter;
  if (text.size() > 5 && text.starts_with("sep=") && text[5] == '\n') return text[4];
  // Each of these turns up inside the cells that those before it divide.
  constexpr std::array candidates{'\t', ';', '|', ',', ' '};
  std::array<int, candidates.size()> scores{};
  std::transform(candidates.begin(), candidates.end(), scores.begin(), [&](char delimiter) {
    return delimiter_score(first_rows(text, delimiter, format), delimiter);
  });
  const int best = *std::max_element(scores.begin(), scores.end());
  std::size_t chosen = 0;
  while (2 * scores[chosen] < best) ++chosen;
  return chosen == 0 && tabs_only_align(first_rows(text, '\t', format)) ? tab_runs : candidates[chosen];
}

}  // namespace knudsen
