#include "analysis/export/export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/compare/choices.hpp"
#include "analysis/export/sheets.hpp"
#include "analysis/refit/fit_record.hpp"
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

std::vector<ExportSheet> export_sheets(Database& db, std::span<const ExportedRun> runs,
                                       std::optional<ExportTable> only) {
  const bool sampled =
      std::any_of(runs.begin(), runs.end(), [](const ExportedRun& one) { return one.run.samples > 0; });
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
  sheets.push_back(runs_sheet(db, runs));
  return sheets;
}

/// Each as its latest fit saw it, unless the runs would then not be comparable.
std::vector<ExportedRun> exported_runs(Database& db, std::span<const RunId> ids,
                                       std::vector<std::string>& warnings) {
  std::vector<RunRequest> latest;
  for (const RunId id : ids) {
    Run run = load_run(db, id);
    if (run.void_reason)
      warnings.push_back(fmt::format("run {} is void: {}", id, printable(*run.void_reason)));
    FitRequest request;  // only its flags change the points
    request.flags = latest_request(db, run).flags;
    latest.push_back({std::move(run), std::move(request)});
  }
  std::set<RunId> split;
  for (const std::string& warning : different_choices(latest, split)) {
    warnings.push_back(warning + ". The export leaves out all those flags");
  }
  std::vector<ExportedRun> runs;
  for (const auto& [run, request] : latest) {
    ExportedRun& exported = runs.emplace_back();
    const bool afresh = split.contains(run.id) && !request.flags.empty();
    exported.setup = afresh || run.reduction == 0 ? make_setup(run) : stored_setup(db, run, run.reduction);
    if (afresh) exported.points = run_points(db, run, exported.setup).points;
    exported.run = run_under(run, exported.setup);
  }
  return runs;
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

Export export_runs(Database& db, std::span<const RunId> ids, ExportFormat format,
                   std::optional<ExportTable> table) {
  const Transaction snapshot(db, Transaction::Kind::read);  // a run may be adding to the store
  Export result;
  const std::vector<ExportedRun> runs = exported_runs(db, ids, result.warnings);
  const std::vector<ExportSheet> sheets = export_sheets(db, runs, table);
  result.bytes = format == ExportFormat::csv    ? csv_bytes(sheets.front())
                 : format == ExportFormat::json ? json_bytes(sheets)
                                                : workbook_bytes(sheets);
  return result;
}

}  // namespace knudsen
