// Delimited text, a row and a cell at a time.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

struct TextRow {
  std::size_t offset = 0;
  int line = 0;
  int last_line = 0;      // later than `line` if a quoted cell holds a line break
  std::string_view text;  // without its line end; of a comment, what follows the mark
  bool comment = false;
  std::vector<std::string_view> cells;  // without padding and outer quotes

  /// Empty past the row's end.
  [[nodiscard]] std::string_view cell(std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
  /// The number of cells up to the last that is filled.
  [[nodiscard]] std::size_t extent() const;
  /// Nothing but separators, or a line drawn with dashes.
  [[nodiscard]] bool blank() const;
};

struct RowCursor {
  std::string_view text;  // with \n line ends
  char delimiter = ',';   // ' ' stands for any run of spaces and tabs
  std::size_t offset = 0;
  int line = 1;

  /// False at the end. A row stops one cell past max_table_columns.
  bool next(TextRow& row);
};

/// With doubled quotes made single.
std::string cell_text(std::string_view cell);

/// Full-width letters, digits and brackets, as Japanese keyboards type them, in ASCII.
std::string narrow_forms(std::string_view text);

struct CellNumber {
  double value = 0;
  char mark = 0;           // the decimal mark that gives this value, if there is one
  bool ambiguous = false;  // as in 1,234, where the mark might set off thousands instead
  std::string_view unit;   // what follows the number, as in "50%"
};

/// A finite number with either decimal mark, and perhaps a unit that the program knows.
std::optional<CellNumber> cell_number(std::string_view cell);

/// "OVER", "+++++++" and the like. Meters that send ±9.9E+37 instead are caught by value.
bool is_overload_text(std::string_view cell);
bool is_overload_value(double value);

/// Of any dimension, with or without brackets.
bool is_unit(std::string_view cell);
std::string_view without_brackets(std::string_view cell);

/// What a measurement leaves in a cell: a number, a date or time, an overload, or a NaN.
bool is_value(std::string_view cell);

}  // namespace knudsen
