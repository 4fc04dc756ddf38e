#pragma once

#include <cmath>

#include "base/text.hpp"
#include "tables/read/table.hpp"

namespace knudsen::test {

inline Table table_of(std::string bytes, const TableFormat& format = {}) {
  return read_table({"f.csv", std::move(bytes)}, format,
                    {[](std::string_view name) { return name == "p" || name == "q"; }});
}

inline std::vector<std::string> names_in(const Table& table) {
  std::vector<std::string> names;
  for (const TableColumn& column : table.columns) names.push_back(column.name);
  return names;
}

inline std::vector<std::string> cells_in(const Table& table, std::size_t column) {
  std::vector<std::string> cells;
  TextRow row;
  for (const RowPlace place : table.rows) {
    table.read(place, row);
    cells.push_back(cell_text(row.cell(column)));
  }
  return cells;
}

/// NaN for a cell that is not a number.
inline std::vector<double> numbers_in(const Table& table, std::size_t column) {
  std::vector<double> numbers;
  TextRow row;
  for (const RowPlace place : table.rows) {
    table.read(place, row);
    numbers.push_back(table.number(row, column).value_or(CellNumber{.value = NAN}).value);
  }
  return numbers;
}

inline std::string warnings_in(const Table& table) { return join(table.warnings, "\n"); }

}  // namespace knudsen::test
