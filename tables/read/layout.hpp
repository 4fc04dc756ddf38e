// Where the table lies in a text, judged from its first thousand rows.
#pragma once

#include "tables/read/table.hpp"

namespace knudsen {

struct TableLayout {
  std::vector<TextRow> heading;  // the row of names and those between it and the data
  std::size_t named_width = 0;   // cells in the row of names
  std::size_t usual_width = 0;   // and in most rows of data
  std::size_t first_extent = 0;  // filled cells in the first
  RowCursor body;                // at the first row of data
};

/// Those that are not blank, within the lines that the user has chosen.
std::vector<TextRow> first_rows(std::string_view text, char delimiter, const TableFormat& format);

/// A name that is repeated counts once. A row of nothing but titles has none.
int count_known_names(const TextRow& row, const Vocabulary& words);

char find_delimiter(std::string_view text, const TableFormat& format);

/// Rewrites a table that has its names in a column, and its points side by side.
void transpose_if_sideways(Table& table, const Vocabulary& words);

/// Sets the table's columns and the lines of its header. Nothing if the text holds no rows of values.
std::optional<TableLayout> find_layout(Table& table, const Vocabulary& words);

/// Sets the table's rows, and warns of each line that it passes over.
void find_rows(Table& table, const TableLayout& layout, const Vocabulary& words);

/// Takes out rows at the ends of a block that are the sum, mean or spread of its other rows.
void set_unlabelled_statistics_aside(Table& table);

[[noreturn]] void throw_too_wide(const Table& table, int line);

/// The names in a header aligned with spaces, where "p (Pa)" is one name of two words.
std::vector<std::string> aligned_names(const TextRow& header, const TextRow& data, std::size_t width);

}  // namespace knudsen
