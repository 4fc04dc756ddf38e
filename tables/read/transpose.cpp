// A table with a row for each quantity is rewritten with a column for each. Its lines are then the file's
// columns.
#include <algorithm>

#include "tables/read/layout.hpp"

namespace knudsen {
namespace {

/// Between spaces, "p (Pa)" has come apart.
void join_leading_words(TextRow& row) {
  const auto value = std::find_if(row.cells.begin(), row.cells.end(), is_value);
  if (value == row.cells.end() || value - row.cells.begin() < 2) return;
  row.cells[0] = {row.cells[0].data(), (value - 1)->data() + (value - 1)->size()};
  row.cells.erase(row.cells.begin() + 1, value);
}

/// The greatest width of the rows that begin with a name, if two do and no row is a header; else 0.
std::size_t sideways_width(const std::vector<TextRow>& rows, const Vocabulary& words) {
  std::size_t width = 0;
  std::set<std::string_view> names;
  std::size_t named = 0;
  std::size_t unnamed = 0;
  for (const TextRow& row : rows) {
    if (row.comment) continue;
    const auto values = row.count(is_value);
    const std::string_view first = row.cell(row.indent());
    const auto is_quantity = [&](std::string_view cell) {
      return words.is_name(cell) && !words.is_title(cell);
    };
    // ",P1,P2,P3" over fewer rows than that labels the points.
    const bool labels_points = row.indent() > 0 && row.extent() > rows.size() + 1;
    if (values == 0 && !labels_points && row.count(is_quantity) > 1) return 0;
    if (values < 2) continue;
    if (is_value(first) && ++unnamed > 1) return 0;  // one may number the points
    if (!is_quantity(first)) continue;
    ++named;
    names.insert(first);
    width = std::max(width, row.extent());
  }
  return names.size() > 1 && (named == names.size() || named < width) ? width : 0;
}

}  // namespace

void transpose_if_sideways(Table& table, const Vocabulary& words) {
  constexpr std::size_t most_quantities = 200;
  if (table.format.header_line) return;
  TableFormat whole = table.format;
  whole.last_line.reset();
  std::vector<TextRow> rows = first_rows(table.text, table.delimiter, whole);
  if (rows.size() > most_quantities) return;
  if (table.delimiter == ' ') std::for_each(rows.begin(), rows.end(), join_leading_words);
  const std::size_t width = sideways_width(rows, words);
  if (width == 0) return;
  RowCursor rest{table.text, table.delimiter, rows.back().offset, rows.back().line};
  for (TextRow row; rest.next(row);) {
    if (row.line > rows.back().line && !row.blank()) return;  // too large to have been seen whole
  }
  if (width > max_table_columns) throw_too_wide(table, rows.back().line);

  std::vector<std::string> lines(width);
  Concealed turned;
  std::size_t column = 0;
  for (const TextRow& row : rows) {
    if (row.comment || (row.extent() < 3 && row.extent() < width)) {
      table.add_text(row);
      table.texts.back().line = 0;
      continue;
    }
    for (std::size_t i = 0; i < width; ++i) {
      append_sheet_cell(lines[i], cell_text(row.cell(i)));
      lines[i] += '\t';
      if (table.concealed.struck_cells.contains({row.line, i})) turned.struck_cells.emplace(i + 1, column);
    }
    if (table.concealed.lines.contains(row.line)) turned.columns.insert(column);
    ++column;
  }
  for (const std::size_t hidden : table.concealed.columns) turned.lines.insert(static_cast<int>(hidden) + 1);
  table.text.clear();
  for (const std::string& line : lines) (table.text += line) += '\n';
  table.delimiter = '\t';
  table.concealed = std::move(turned);
  table.transposed = true;
}

}  // namespace knudsen
