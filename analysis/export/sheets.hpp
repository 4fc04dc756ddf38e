// The tables of an export. They read the store as their rows are asked for.
#pragma once

#include <span>

#include "db/runs.hpp"
#include "tables/write/sheet.hpp"

namespace knudsen {

ExportSheet points_sheet(Database& db, std::span<const Run> runs);
/// A row per instant and a column per channel, with the windows marked.
ExportSheet samples_sheet(Database& db, std::span<const Run> runs);
ExportSheet fits_sheet(Database& db, std::span<const Run> runs);
ExportSheet notes_sheet(Database& db, std::span<const Run> runs);
ExportSheet runs_sheet(std::span<const Run> runs);

/// What makes a table of points or samples stand alone: gas, geometry, origin and so on.
std::vector<SheetColumn> run_columns();
SheetRow run_cells(const Run& run);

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
