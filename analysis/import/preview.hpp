// How a file is understood, whether or not it can be imported.
#pragma once

#include "analysis/import/import.hpp"

namespace knudsen {

struct PreviewColumn {
  std::string name;
  std::string unit;
  std::string role;                // its key for --column; empty if it is not used
  std::string reason;              // why not
  std::vector<std::string> cells;  // the first few
};

struct TablePreview {
  std::string name;
  std::string encoding;  // empty for a workbook or JSON
  char delimiter = ',';
  char decimal = '.';
  int header_line = 0;  // 0 if there is none
  int units_line = 0;
  int first_line = 0;
  int last_line = 0;
  std::size_t rows = 0;
  std::vector<PreviewColumn> columns;
  std::vector<std::string> set_aside;  // lines and sheets that could not have changed α
  std::vector<std::string> warnings;
  std::optional<Import> import;
  std::string problem;  // why there is no import
};

/// Throws InputError only if no table is found.
TablePreview preview_import(TableSource source, const ImportOptions& options);

}  // namespace knudsen
