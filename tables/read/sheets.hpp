// Workbooks and JSON hold named sheets. Each becomes tab-separated text, a line per row, so that
// the same reader finds the table in it.
#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "tables/read/source.hpp"

namespace knudsen {

/// What a workbook's author has put out of sight. Lines count from 1, and columns from 0.
struct Concealed {
  std::set<int> lines;
  std::set<std::size_t> columns;
  std::set<std::pair<int, std::size_t>> struck_cells;
};

struct SheetText {
  std::string text;
  Concealed concealed;
};

struct SourceSheet {
  std::string name;
  bool hidden = false;
  std::function<SheetText()> read;  // throws InputError
};

class ZipArchive;

/// The sheets refer to the source's bytes. All throw InputError.
std::vector<SourceSheet> xlsx_sheets(ZipArchive archive);
std::vector<SourceSheet> ods_sheets(const ZipArchive& archive);
/// Each array of objects at the top level is a sheet; an object called "units" gives the keys' units.
std::vector<SourceSheet> json_sheets(const TableSource& source);

/// Throws InputError if `count` is past the limit.
void check_sheet_count(std::string_view file, std::size_t count);
[[noreturn]] void throw_sheet_too_large(std::string_view file);

/// Adds text as one cell that stays on its line.
void append_sheet_cell(std::string& sheet, std::string_view text);

struct WorkbookCell {
  std::size_t column = 0;
  std::string text;
  bool struck = false;
  int rows = 1;  // more if it is merged with those below
};

/// Writes a workbook's rows as text. A merged number is repeated in each row that it spans.
class SheetBuilder {
 public:
  explicit SheetBuilder(std::string file) : file_(std::move(file)) {}

  /// Lines rise, and so do the columns of the cells, which are those that hold something.
  void add_row(int line, std::vector<WorkbookCell> cells, bool hidden);
  void hide_columns(std::size_t first, std::size_t count);
  [[nodiscard]] bool merging() const { return !merged_.empty(); }
  [[nodiscard]] std::size_t size() const { return sheet_.text.size(); }
  SheetText finish() { return std::move(sheet_); }

 private:
  std::string file_;
  SheetText sheet_;
  int lines_ = 0;
  std::map<std::size_t, std::pair<int, WorkbookCell>> merged_;  // by column, with the last line
};

}  // namespace knudsen
