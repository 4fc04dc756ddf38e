#include "tables/read/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/layout.hpp"
#include "tables/read/sheets.hpp"

namespace knudsen {
namespace {

/// False if the text holds no table.
bool find_table(Table& table, const NameTest& known) {
  const auto layout = find_layout(table, known);
  if (layout) find_rows(table, *layout, known);
  return !table.rows.empty();
}

[[noreturn]] void throw_no_table(const Table& table) {
  const bool empty = trim(table.text).empty();
  throw InputError(fmt::format("{}: {}; expected a header such as \"p (Pa),q (W/m2)\" above rows of numbers",
                               table.name, empty ? "it is empty" : "no rows of numbers were found"));
}

Table sheet_table(const TableSource& source, const SourceSheet& sheet, const TableFormat& format) {
  return {
      .name = sheet.name.empty() ? source.name : fmt::format("{} [{}]", source.name, printable(sheet.name)),
      .format = format,
      .delimiter = '\t',
      .text = sheet.text()};
}

std::string sheet_names(const std::vector<SourceSheet>& sheets) {
  std::vector<std::string> names;
  names.reserve(sheets.size());
  for (const SourceSheet& sheet : sheets) names.push_back(quoted_cell(sheet.name));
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
                                        const TableFormat& format, const NameTest& known) {
  std::vector<const SourceSheet*> named;
  std::vector<const SourceSheet*> unnamed;
  for (const SourceSheet& sheet : sheets) {
    if (sheet.hidden) continue;
    Table table = sheet_table(source, sheet, format);
    if (!find_layout(table, known)) continue;
    const auto names = std::count_if(table.columns.begin(), table.columns.end(),
                                     [&](const TableColumn& column) { return known(column.name); });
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
                                const TableFormat& format, const NameTest& known) {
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
  return sheets.size() == 1 ? sheets[0] : only_sheet_with_data(source, sheets, format, known);
}

bool looks_like_json(std::string_view text) {
  const std::string_view start = trim(text);
  if (!start.starts_with('{') && !start.starts_with('[')) return false;
  return trim(start.substr(1)).starts_with(start[0] == '{' ? '"' : '{');
}

Table open_table(TableSource source, const TableFormat& format, const NameTest& known) {
  if (source.bytes.starts_with("PK\x03\x04")) {
    return sheet_table(source, choose_sheet(source, workbook_sheets(source), format, known), format);
  }
  if (source.bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(fmt::format(
        "{}: an old .xls workbook, or one with a password; save it as plain .xlsx or CSV", source.name));
  }
  DecodedText decoded = decode_text(std::move(source.bytes), source.name, format.encoding);
  if (looks_like_json(decoded.text)) {
    source.bytes = std::move(decoded.text);
    return sheet_table(source, choose_sheet(source, json_sheets(source), format, known), format);
  }
  if (!format.sheet.empty())
    throw InputError(fmt::format("--sheet: {} is a text file and has no sheets", source.name));
  const char delimiter = find_delimiter(decoded.text, format);
  return {.name = source.name,
          .encoding = decoded.encoding,
          .format = format,
          .delimiter = delimiter,
          .text = std::move(decoded.text)};
}

}  // namespace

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

std::string shortened_cell(std::string_view cell) {
  std::size_t length = 40;
  if (cell.size() <= length) return printable(cell);
  while (length > 0 && (cell[length] & 0xC0) == 0x80) --length;  // not within a character
  return printable(cell.substr(0, length)) + "...";
}

std::string quoted_cell(std::string_view cell) { return '"' + shortened_cell(cell) + '"'; }

void Table::read(RowPlace place, TextRow& row) const {
  RowCursor{text, delimiter, place.offset, place.line}.next(row);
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
  if (format.decimal && found->ambiguous)
    return CellNumber{.value = std::round(found->value * 1000), .unit = found->unit};
  throw InputError(fmt::format(
      "{}: {} {}", where(row.line, column), quoted_cell(row.cell(column)),
      format.decimal
          ? "does not have the mark given with --decimal"
          : "may have a decimal mark or a thousands mark; give --decimal point or --decimal comma"));
}

Table read_table(TableSource source, const TableFormat& format, const NameTest& known) {
  if (source.bytes.size() > max_table_bytes) {
    throw InputError(
        fmt::format("{}: larger than the limit of {} MiB; split it", source.name, max_table_bytes >> 20));
  }
  Table table = open_table(std::move(source), format, known);
  if (!find_table(table, known)) throw_no_table(table);
  return table;
}

}  // namespace knudsen
