// A table file becomes runs: first in memory, then all at once in the store.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/import/options.hpp"
#include "analysis/refit/fit_run.hpp"
#include "db/runs.hpp"
#include "model/measurement.hpp"

namespace knudsen {

enum class TableShape { reduced_points, raw_points, time_series };

std::string_view shape_name(TableShape shape);

struct ImportedRun {
  Run run;  // its id is 0 until it is stored
  std::vector<Point> points;
  std::map<int, std::string> exclusions;  // the reasons, by point; Point::excluded is set too
  // Of a time series only.
  Channels samples;
  std::vector<Window> windows;
};

struct Import {
  TableShape shape = TableShape::reduced_points;
  std::vector<ImportedRun> runs;      // one per composition and repeat, in the file's order; never empty
  std::vector<std::string> notes;     // what was assumed, such as SI for a column without a unit
  std::vector<std::string> warnings;  // skipped rows and overloads, with their lines
};

/// Stores nothing. Throws InputError, naming the file, line and column or the flag that is needed.
Import read_import(TableSource source, const ImportOptions& options);

/// For a fit without storing. The import has applied the flags already.
FitTask imported_task(ImportedRun imported, FitRequest request);

struct EarlierImports {
  std::vector<RunId> runs;  // that came from a file with the same bytes
  bool identical = false;   // and were read in the same way, not as another gas or from another sheet
};

EarlierImports earlier_imports(Database& db, const Import& import);

/// All or nothing. Gives the new runs' ids, in order.
std::vector<RunId> store_import(Database& db, const Import& import);

}  // namespace knudsen
