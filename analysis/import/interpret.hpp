// The stages of read_import, apart, so that a preview can show how far a file gets:
//   read_table       bytes to cells, and cells to a header and rows (tables/read/)
//   import_columns   columns to blocks, roles and units (columns.hpp)
//   interpret_table  rows to readings, and readings to runs (readings.hpp)
#pragma once

#include "analysis/import/readings.hpp"

namespace knudsen {

ImportContext import_context(const ImportOptions& options);

/// The columns that an import would use. What a flag replaces is left out.
ColumnPlan import_columns(const Table& table, ImportContext& context);

/// Empties the table's text as soon as its numbers are read.
Import interpret_table(Table& table, ColumnPlan plan, ImportContext& context);

}  // namespace knudsen
