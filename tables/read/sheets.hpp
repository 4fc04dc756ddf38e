// Workbooks and JSON hold named sheets. Each becomes tab-separated text, a line per row, so that
// the same reader finds the table in it.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "tables/read/source.hpp"

namespace knudsen {

struct SourceSheet {
  std::string name;
  bool hidden = false;
  std::function<std::string()> text;  // reads it; throws InputError
};

/// The sheets refer to `source`. Both throw InputError.
std::vector<SourceSheet> workbook_sheets(const TableSource& source);
/// Each array of objects at the top level is a sheet; an object called "units" gives the keys' units.
std::vector<SourceSheet> json_sheets(const TableSource& source);

/// Adds text as one cell that stays on its line.
void append_sheet_cell(std::string& sheet, std::string_view text);

}  // namespace knudsen
