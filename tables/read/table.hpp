// The one table reader: bytes to cells, and cells to a table with its header and rows. What the columns
// mean is left to the caller. Each line of the file ends up in one of the Table's lists. See
// docs/guides/tables.md.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tables/read/cells.hpp"
#include "tables/read/sheets.hpp"
#include "tables/read/source.hpp"

namespace knudsen {

using NameTest = std::function<bool(std::string_view)>;

/// The words that the caller has a use for.
struct Vocabulary {
  NameTest is_name;  // of a column; it tells a header from other text
  NameTest is_title = [](std::string_view) { return false; };  // of a block of rows or columns
};

struct TableColumn {
  std::string name;
  std::string unit;           // from a units row
  bool holds_values = false;  // rather than text or nothing
  bool filled = false;
  bool sparse = false;               // empty in most rows
  std::optional<char> decimal;       // the mark that its numbers, or else the table's, are seen to have
  bool may_group_thousands = false;  // 599 and 1.496, and no sure decimal mark in the column
  bool hidden = false;               // or struck out from top to bottom
};

struct RowPlace {
  std::uint32_t offset;
  int line;
};

/// A title, a comment, a setting or a footer. It may state a gas or a unit.
struct TextLine {
  int line = 0;
  std::string text;
  bool comment = false;
  std::vector<std::string> cells;  // near the header only, where they may be the columns' titles
};

struct Table {
  std::string name;      // the file's, with the sheet
  std::string encoding;  // empty for a workbook or JSON
  std::string sheet;
  TableFormat format;  // as stated by the user
  char delimiter = ',';
  bool transposed = false;  // so that its lines are the file's columns
  std::string text;

  int header_line = 0;  // 0 if there is none
  int units_line = 0;
  std::vector<TableColumn> columns;
  std::optional<double> interval;      // s between rows, if the lines above the header state it
  std::vector<RowPlace> rows;          // never empty
  std::vector<int> repeated_headers;   // their lines
  std::vector<TextLine> unit_changes;  // a header or a row of units amid the data, whose units then hold
  std::vector<RowPlace> hidden_rows;   // they hold no data, but may name the run of the rows below
  Concealed concealed;
  std::vector<TextLine> texts;         // in order
  std::vector<std::string> set_aside;  // what could not have changed a result, with its place and the reason
  std::vector<std::string> warnings;   // and what could

  void add_text(const TextRow& row, bool with_cells = false);

  /// Fills `row`, whose cells then point into `text`.
  void read(RowPlace place, TextRow& row) const;
  /// By its place in `rows`.
  [[nodiscard]] TextRow row(std::size_t index) const;
  /// `run7.csv, line 41, column "Pressure"`
  [[nodiscard]] std::string where(int line, std::size_t column) const;
  /// Its name in quotes, or its number from 1.
  [[nodiscard]] std::string label(std::size_t column) const;
  /// Nothing if the cell is not a number. Throws InputError if its decimal mark leaves doubt.
  [[nodiscard]] std::optional<CellNumber> number(const TextRow& row, std::size_t column) const;
};

/// Throws InputError if there is no table, if there are several to choose from, or past a limit.
Table read_table(TableSource source, const TableFormat& format, const Vocabulary& words);

/// The start of a cell, safe to print; and the same in quotes.
std::string shortened_cell(std::string_view cell);
std::string quoted_cell(std::string_view cell);

}  // namespace knudsen
