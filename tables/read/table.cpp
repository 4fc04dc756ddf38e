#include "tables/read/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/layout.hpp"
#include "tables/read/line_list.hpp"
#include "tables/read/zip_archive.hpp"

namespace knudsen {
namespace {

/// Byte-order marks and NULs turn up where files were joined, or a logger lost power. A NUL inside a
/// word or a number is damage.
void remove_stray_bytes(Table& table) {
  std::string& text = table.text;
  text =
      respelt(std::move(text),
              {{"\uFEFF", ""}, {"\u200B", ""}, {"\u200E", ""}, {"\u200F", ""}, {"\u2060", ""}, {"ï»¿", ""}});
  if (text.find('\0') == std::string::npos) return;
  const auto in_word = [](char c) {
    return std::string_view(",;|\t\n \"").find(c) == std::string_view::npos;
  };
  LineList lines;
  int line = 1;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    line += text[i] == '\n' ? 1 : 0;
    if (text[i] != '\0') {
      text[kept++] = text[i];
    } else if (kept > 0 && in_word(text[kept - 1]) && text[i + 1] != '\0' && in_word(text[i + 1])) {
      throw InputError(
          fmt::format("{}, line {}: binary data (NUL bytes) where text was expected; delete the line, or "
                      "save the file as text",
                      table.name, line));
    } else {
      lines.add(line);
    }
  }
  text.resize(kept);
  lines.report(table.warnings, table.name, "NUL bytes are passed over; check that no digits were lost there");
}

/// A column that is struck out from top to bottom is like a hidden one.
void hide_struck_columns(Table& table) {
  auto& [lines, columns, struck] = table.concealed;
  std::vector<std::size_t> counts(table.columns.size());
  for (const auto& [line, column] : struck) {
    if (line >= table.rows.front().line && column < counts.size()) ++counts[column];
  }
  const auto whole = [&](std::size_t column) {
    return column < counts.size() && counts[column] >= table.rows.size();
  };
  std::erase_if(struck,
                [&](const auto& cell) { return whole(cell.second) || cell.first < table.rows.front().line; });
  for (std::size_t i = 0; i < counts.size(); ++i) table.columns[i].hidden = whole(i) || columns.contains(i);
}

void set_concealed_aside(Table& table) {
  if (table.format.read_hidden == true) table.concealed = {};
  hide_struck_columns(table);
  LineList hidden;
  LineList struck;
  for (const auto& [line, column] : table.concealed.struck_cells) struck.add(line);
  if (!table.concealed.lines.empty()) {
    std::erase_if(table.rows, [&](RowPlace place) {
      if (!table.concealed.lines.contains(place.line)) return false;
      hidden.add(place.line);
      table.hidden_rows.push_back(place);
      return true;
    });
  }
  auto& messages = table.format.read_hidden ? table.set_aside : table.warnings;
  hidden.report(messages, table.name,
                "skipped: hidden or filtered out; --hidden read takes them, and --hidden skip confirms this");
  struck.report(
      messages, table.name,
      "skipped: the cells that are struck out; --hidden read takes them, and --hidden skip confirms this");
  if (table.rows.empty())
    throw InputError(
        fmt::format("{}: all its rows are hidden; show them, or give --hidden read", table.name));
}

[[noreturn]] void throw_no_table(const Table& table) {
  const bool empty = trim(table.text).empty();
  throw InputError(fmt::format("{}: {}; expected a header such as \"p (Pa),q (W/m2)\" above rows of numbers",
                               table.name, empty ? "it is empty" : "no rows of numbers were found"));
}

Table sheet_table(const TableSource& source, const SourceSheet& sheet, const TableFormat& format) {
  SheetText read = sheet.read();
  return {
      .name = sheet.name.empty() ? source.name : fmt::format("{} [{}]", source.name, printable(sheet.name)),
      .sheet = sheet.name,
      .format = format,
      .delimiter = '\t',
      .text = std::move(read.text),
      .concealed = std::move(read.concealed)};
}

std::string sheet_names(const std::vector<SourceSheet>& sheets, const SourceSheet* except = nullptr) {
  constexpr std::size_t most_listed = 20;
  std::vector<std::string> names;
  for (const SourceSheet& sheet : sheets) {
    if (&sheet != except && names.size() <= most_listed)
      names.push_back(names.size() < most_listed ? quoted_cell(sheet.name) : "...");
  }
  return join(names, ", ");
}

const SourceSheet* find_sheet(const std::vector<SourceSheet>& sheets, std::string_view wanted) {
  for (const SourceSheet& sheet : sheets) {
    if (equal_ignoring_case(trim(sheet.name), trim(wanted))) return &sheet;
  }
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    if (wanted == std::to_string(i + 1)) return &sheets[i];
  }
  return nullptr;
}

/// The one sheet with a table whose columns are known, or else the one with any table.
const SourceSheet& only_sheet_with_data(const TableSource& source, const std::vector<SourceSheet>& sheets,
                                        const TableFormat& format, const Vocabulary& words) {
  std::vector<const SourceSheet*> named;
  std::vector<const SourceSheet*> unnamed;
  for (const SourceSheet& sheet : sheets) {
    if (sheet.hidden) continue;
    Table table = sheet_table(source, sheet, format);
    transpose_if_sideways(table, words);
    if (!find_layout(table, words)) continue;
    const auto names = std::count_if(table.columns.begin(), table.columns.end(),
                                     [&](const TableColumn& column) { return words.is_name(column.name); });
    (names > 1 ? named : unnamed).push_back(&sheet);
  }
  const auto& candidates = named.empty() ? unnamed : named;
  if (candidates.size() == 1) return *candidates[0];
  throw InputError(
      fmt::format("{}: {}; choose with --sheet from {}", source.name,
                  candidates.empty() ? "no visible sheet holds a table" : "several sheets hold a table",
                  sheet_names(sheets)));
}

const SourceSheet& choose_sheet(const TableSource& source, const std::vector<SourceSheet>& sheets,
                                const TableFormat& format, const Vocabulary& words) {
  if (sheets.empty()) throw InputError(fmt::format("{}: it holds no table", source.name));
  if (!format.sheet.empty()) {
    if (const SourceSheet* sheet = find_sheet(sheets, format.sheet)) return *sheet;
    throw InputError(fmt::format("--sheet: {} has no sheet {}; it has {}", source.name,
                                 quoted_cell(format.sheet), sheet_names(sheets)));
  }
  if (find_sheet(sheets, "runs") != nullptr) {  // an export
    for (const std::string_view name : {"points", "samples"}) {
      if (const SourceSheet* sheet = find_sheet(sheets, name)) return *sheet;
    }
  }
  return sheets.size() == 1 ? sheets[0] : only_sheet_with_data(source, sheets, format, words);
}

Table open_sheet(const TableSource& source, const std::vector<SourceSheet>& sheets, const TableFormat& format,
                 const Vocabulary& words) {
  const SourceSheet& sheet = choose_sheet(source, sheets, format, words);
  Table table = sheet_table(source, sheet, format);
  if (sheets.size() > 1) {
    table.set_aside.push_back(
        fmt::format("{}: other sheets, which --sheet chooses: {}", source.name, sheet_names(sheets, &sheet)));
  }
  return table;
}

bool looks_like_json(std::string_view text) {
  const std::string_view start = trim(text);
  if (!start.starts_with('{') && !start.starts_with('[')) return false;
  return trim(start.substr(1)).starts_with(start[0] == '{' ? '"' : '{');
}

Table open_table(TableSource source, const TableFormat& format, const Vocabulary& words) {
  if (source.bytes.starts_with("PK\x03\x04")) {
    ZipArchive archive(source);
    const bool open_document = archive.has("mimetype") && archive.has("content.xml");
    Table table = open_sheet(source, open_document ? ods_sheets(archive) : xlsx_sheets(std::move(archive)),
                             format, words);
    remove_stray_bytes(table);
    return table;
  }
  if (source.bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(fmt::format(
        "{}: an old .xls workbook, or one with a password; save it as plain .xlsx or CSV", source.name));
  }
  DecodedText decoded = decode_text(std::move(source.bytes), source.name, format.encoding, true);
  if (looks_like_json(decoded.text)) {
    source.bytes = std::move(decoded.text);
    return open_sheet(source, json_sheets(source), format, words);
  }
  if (!format.sheet.empty())
    throw InputError(fmt::format("--sheet: {} is a text file and has no sheets", source.name));
  Table table{
      .name = source.name, .encoding = decoded.encoding, .format = format, .text = std::move(decoded.text)};
  remove_stray_bytes(table);
  table.delimiter = find_delimiter(table.text, format);
  return table;
}

}  // namespace

std::string shortened_cell(std::string_view cell) {
  std::size_t length = 40;
  if (cell.size() <= length) return printable(cell);
  while (length > 0 && (cell[length] & 0xC0) == 0x80) --length;  // not within a character
  return printable(cell.substr(0, length)) + "...";
}

std::string quoted_cell(std::string_view cell) { return '"' + shortened_cell(cell) + '"'; }

void Table::add_text(const TextRow& row, bool with_cells) {
  constexpr std::size_t longest_text = 400;
  TextLine& added =
      texts.emplace_back(TextLine{row.line, narrow_forms(row.text.substr(0, longest_text)), row.comment});
  for (std::size_t i = 0; with_cells && i < row.extent(); ++i)
    added.cells.push_back(narrow_forms(cell_text(row.cells[i])));
}

void Table::read(RowPlace place, TextRow& row) const {
  RowCursor{text, delimiter, place.offset, place.line}.next(row);
}

TextRow Table::row(std::size_t index) const {
  TextRow found;
  read(rows[index], found);
  return found;
}

std::string Table::label(std::size_t column) const {
  return columns[column].name.empty() ? std::to_string(column + 1) : quoted_cell(columns[column].name);
}

std::string Table::where(int line, std::size_t column) const {
  return fmt::format("{}, line {}, column {}", name, line, label(column));
}

std::optional<CellNumber> Table::number(const TextRow& row, std::size_t column) const {
  auto found = cell_number(row.cell(column));
  if (!found || found->mark == 0) return found;
  const bool stored_as_number = encoding.empty() && found->mark == '.';
  const bool doubtful = !format.decimal && found->ambiguous && columns[column].may_group_thousands;
  const char expected = format.decimal.value_or(columns[column].decimal.value_or('.'));
  if (stored_as_number || (found->mark == expected && !doubtful)) return found;
  if (!format.decimal && !found->ambiguous) return found;
  // 205 and 1,210 in one column, beside numbers whose decimal mark is surely the other.
  const bool grouped =
      columns[column].may_group_thousands && columns[column].decimal && found->mark != expected;
  if ((format.decimal || grouped) && found->ambiguous)
    return CellNumber{.value = std::round(found->value * 1000), .unit = found->unit, .u = found->u * 1000};
  throw InputError(fmt::format(
      "{}: {} {}", where(row.line, column), quoted_cell(row.cell(column)),
      format.decimal
          ? "does not have the mark given with --decimal"
          : "may have a decimal mark or a thousands mark; give --decimal point or --decimal comma"));
}

Table read_table(TableSource source, const TableFormat& format, const Vocabulary& words) {
  if (source.bytes.size() > max_table_bytes) {
    throw InputError(
        fmt::format("{}: larger than the limit of {} MiB; split it", source.name, max_table_bytes >> 20));
  }
  Table table = open_table(std::move(source), format, words);
  transpose_if_sideways(table, words);
  const auto layout = find_layout(table, words);
  if (layout) find_rows(table, *layout, words);
  if (table.rows.empty()) throw_no_table(table);
  set_concealed_aside(table);
  set_unlabelled_statistics_aside(table);
  return table;
}

}  // namespace knudsen
