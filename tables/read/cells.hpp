// Delimited text, a row and a cell at a time.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "tables/read/values.hpp"

namespace knudsen {

/// As a delimiter, any run of tabs. In the same way ' ' is any run of spaces and tabs.
inline constexpr char tab_runs = '\v';
constexpr bool is_aligning(char delimiter) { return delimiter == ' ' || delimiter == tab_runs; }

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
  /// The number of cells before the first that is filled.
  [[nodiscard]] std::size_t indent() const;
  template <typename Test>
  [[nodiscard]] int count(const Test& test) const {
    return static_cast<int>(std::count_if(cells.begin(), cells.end(), test));
  }
  template <typename Test>
  [[nodiscard]] bool any(const Test& test) const {
    return std::any_of(cells.begin(), cells.end(), test);
  }
  /// Of one of its cells.
  [[nodiscard]] bool is_quoted(std::string_view cell) const {
    return cell.data() > text.data() && *(cell.data() - 1) == '"';
  }
  /// Nothing but separators, or a line drawn with dashes.
  [[nodiscard]] bool blank() const;
};

struct RowCursor {
  std::string_view text;  // with \n line ends
  char delimiter = ',';
  std::size_t offset = 0;
  int line = 1;

  /// False at the end. A row stops one cell past max_table_columns.
  bool next(TextRow& row);
};

/// With doubled quotes made single.
std::string cell_text(std::string_view cell);

}  // namespace knudsen
