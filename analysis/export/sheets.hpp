// The tables of an export. They read the store as their rows are asked for.
#pragma once

#include <span>

#include "db/points.hpp"
#include "tables/write/sheet.hpp"

namespace knudsen {

struct ExportedRun {
  Run run;  // under that Setup
  Setup setup;
  std::optional<std::vector<Point>> points;  // where they are not the latest reduction's
};

std::vector<Point> exported_points(Database& db, const ExportedRun& exported);

ExportSheet points_sheet(Database& db, std::span<const ExportedRun> runs);
/// A row per instant and a column per channel, with the windows marked.
ExportSheet samples_sheet(Database& db, std::span<const ExportedRun> runs);
ExportSheet fits_sheet(Database& db, std::span<const ExportedRun> runs);
ExportSheet notes_sheet(Database& db, std::span<const ExportedRun> runs);
ExportSheet runs_sheet(Database& db, std::span<const ExportedRun> runs);

/// What makes a table of points or samples stand alone: gas, geometry, origin and so on.
std::vector<SheetColumn> run_columns();
SheetRow run_cells(const Run& run);
/// The rest of its Setup, as JSON, for the column `setup`; the rig file has a column of its own.
SheetCell setup_cell(const Run& run);

inline SheetCell optional_cell(const std::optional<double>& value) {
  return value ? SheetCell(*value) : SheetCell();
}
inline SheetCell count_cell(std::int64_t count) { return static_cast<double>(count); }

template <typename T>
std::vector<T> followed_by(std::vector<T> first, const std::vector<T>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace knudsen
