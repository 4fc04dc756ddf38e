// The one table reader. It finds the header and the rows in text, a workbook or JSON, and leaves
// what the columns mean to its caller. See docs/tables.md.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tables/read/cells.hpp"
#include "tables/read/source.hpp"

namespace knudsen {

/// Whether a cell names a column that the caller has a use for. It tells a header from a title.
using NameTest = std::function<bool(std::string_view)>;

struct TableColumn {
  std::string name;
  std::string unit;           // from a units row
  bool holds_values = false;  // rather than text or nothing
  bool filled = false;
  std::optional<char> decimal;       // the mark that its numbers, or else the table's, are seen to have
  bool may_group_thousands = false;  // whole numbers between semicolons, and no sure decimal mark
};

struct RowPlace {
  std::uint32_t offset;
  int line;
};

struct Table {
  std::string name;      // the file's, with the sheet
  std::string encoding;  // empty for a workbook or JSON
  TableFormat format;    // as stated by the user
  char delimiter = ',';
  std::string text;

  int header_line = 0;  // 0 if there is none
  int units_line = 0;
  std::vector<TableColumn> columns;
  std::optional<double> interval;     // s between rows, if the lines above the header state it
  std::vector<RowPlace> rows;         // never empty
  std::vector<int> repeated_headers;  // their lines
  std::vector<std::string> warnings;

  /// Fills `row`, whose cells then point into `text`.
  void read(RowPlace place, TextRow& row) const;
  /// `run7.csv, line 41, column "Pressure"`
  [[nodiscard]] std::string where(int line, std::size_t column) const;
  /// Its name in quotes, or its number from 1.
  [[nodiscard]] std::string label(std::size_t column) const;
  /// Nothing if the cell is not a number. Throws InputError if its decimal mark leaves doubt.
  [[nodiscard]] std::optional<CellNumber> number(const TextRow& row, std::size_t column) const;
};

/// Throws InputError if there is no table, if there are several to choose from, or past a limit.
Table read_table(TableSource source, const TableFormat& format, const NameTest& known);

/// The start of a cell, safe to print; and the same in quotes.
std::string shortened_cell(std::string_view cell);
std::string quoted_cell(std::string_view cell);

}  // namespace knudsen
