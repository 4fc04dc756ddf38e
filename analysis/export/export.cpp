#include "analysis/export/export.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/export/sheets.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// `names` are in the order of the enumeration.
template <typename Choice>
Choice parse_export_choice(std::string_view name, const std::vector<std::string>& names) {
  const auto found = std::find(names.begin(), names.end(), lowercase(name));
  if (found == names.end())
    throw InputError(fmt::format("\"{}\" must be one of {}", printable(name), join(names, ", ")));
  return static_cast<Choice>(found - names.begin());
}

std::vector<ExportSheet> export_sheets(Database& db, std::span<const Run> runs,
                                       std::optional<ExportTable> only) {
  const bool sampled = std::any_of(runs.begin(), runs.end(), [](const Run& run) { return run.samples > 0; });
  if (only == ExportTable::samples && !sampled) {
    throw InputError(
        "there are no samples to export, as in any run imported from a table of points; give --table points");
  }
  const auto wanted = [&](ExportTable table) { return only.value_or(table) == table; };
  std::vector<ExportSheet> sheets;
  if (wanted(ExportTable::points)) sheets.push_back(points_sheet(db, runs));
  if (wanted(ExportTable::samples) && sampled) sheets.push_back(samples_sheet(db, runs));
  if (wanted(ExportTable::fits)) sheets.push_back(fits_sheet(db, runs));
  if (wanted(ExportTable::notes)) sheets.push_back(notes_sheet(db, runs));
  sheets.push_back(runs_sheet(runs));
  return sheets;
}

}  // namespace

ExportFormat parse_export_format(std::string_view name) {
  return parse_export_choice<ExportFormat>(name, {"csv", "json", "xlsx"});
}

ExportTable parse_export_table(std::string_view name) {
  return parse_export_choice<ExportTable>(name, {"points", "samples", "fits", "notes"});
}

std::string_view media_type(ExportFormat format) {
  if (format == ExportFormat::xlsx)
    return "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";
  return format == ExportFormat::json ? "application/json" : "text/csv; charset=utf-8";
}

std::string export_runs(Database& db, std::span<const RunId> ids, ExportFormat format,
                        std::optional<ExportTable> table) {
  const Transaction snapshot(db, Transaction::Kind::read);  // a run may be adding to the store
  std::vector<Run> runs;
  runs.reserve(ids.size());
  for (const RunId id : ids) runs.push_back(load_run(db, id));
  const std::vector<ExportSheet> sheets = export_sheets(db, runs, table);
  if (format == ExportFormat::csv) return csv_bytes(sheets.front());
  return format == ExportFormat::json ? json_bytes(sheets) : workbook_bytes(sheets);
}

}  // namespace knudsen
