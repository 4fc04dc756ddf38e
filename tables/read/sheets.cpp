#include "tables/read/sheets.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/values.hpp"

namespace knudsen {

void check_sheet_count(std::string_view file, std::size_t count) {
  if (count <= max_table_sheets) return;
  throw InputError(fmt::format("{}: more than {} sheets, which is the limit; save the one that is needed",
                               file, max_table_sheets));
}

void throw_sheet_too_large(std::string_view file) {
  throw InputError(fmt::format(
      "{}: it unpacks to more than {} MiB or {} columns, which is the limit; save the table as CSV", file,
      max_table_bytes >> 20, max_table_columns));
}

void append_sheet_cell(std::string& sheet, std::string_view text) {
  const bool plain = text.find_first_of("\"\t\r\n") == std::string_view::npos;
  if (plain) {
    sheet += text;
    return;
  }
  std::string cell = replace_all(text, "\"", "\"\"");
  std::replace_if(
      cell.begin(), cell.end(), [](char c) { return c == '\t' || c == '\r' || c == '\n'; }, ' ');
  sheet += '"' + cell + '"';
}

void SheetBuilder::add_row(int line, std::vector<WorkbookCell> cells, bool hidden) {
  std::erase_if(merged_, [&](const auto& entry) { return entry.second.first < line; });
  if (merging()) {
    std::erase_if(cells, [&](const WorkbookCell& cell) { return merged_.contains(cell.column); });
    for (const auto& [column, entry] : merged_)
      cells.push_back({column, entry.second.text, entry.second.struck});
    std::sort(cells.begin(), cells.end(), [](const auto& a, const auto& b) { return a.column < b.column; });
  }
  std::string& text = sheet_.text;
  text.append(static_cast<std::size_t>(line - lines_ - 1), '\n');
  lines_ = line;
  std::size_t written = 0;
  for (const WorkbookCell& cell : cells) {
    if (cell.column >= max_table_columns || text.size() > max_table_bytes) throw_sheet_too_large(file_);
    text.append(cell.column - written, '\t');
    written = cell.column;
    append_sheet_cell(text, cell.text);
    if (cell.struck) sheet_.concealed.struck_cells.emplace(line, cell.column);
    if (cell.rows > 1 && is_value(cell.text)) merged_[cell.column] = {line + cell.rows - 1, cell};
  }
  text += '\n';
  if (hidden && !cells.empty()) sheet_.concealed.lines.insert(line);
}

void SheetBuilder::hide_columns(std::size_t first, std::size_t count) {
  for (std::size_t i = first; i - first < count && i < max_table_columns; ++i)
    sheet_.concealed.columns.insert(i);
}

}  // namespace knudsen
