#include "analysis/export/export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/files.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// From --format, else the file's extension, else --json.
ExportFormat read_export_format(const Arguments& arguments) {
  const auto out = arguments.text("--out");
  auto format = arguments.parsed("--format", parse_export_format);
  if (!format && out) {
    const std::string extension = lowercase(std::filesystem::path(*out).extension().string());
    if (extension != ".csv" && extension != ".json" && extension != ".xlsx") {
      throw InputError("--out: the name should end in .csv, .json or .xlsx; or give --format");
    }
    format = parse_export_format(extension.substr(1));
  }
  if (!out && format == ExportFormat::xlsx) throw InputError("--format xlsx needs --out FILE");
  if (!out && format == ExportFormat::csv && arguments.json())
    throw InputError("--format csv with --json needs --out FILE");
  return format.value_or(arguments.json() ? ExportFormat::json : ExportFormat::csv);
}

std::vector<RunId> runs_to_export(const Arguments& arguments, Database& db) {
  std::vector<RunId> ids = arguments.integers("RUN");
  if (arguments.has("--all")) {
    for (const Run& run : load_runs(db)) {
      if (!run.void_reason) ids.push_back(run.id);
    }
  }
  if (ids.empty()) throw InputError("the store holds no runs");
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

void print_in_pieces(std::string_view text) {
  while (!text.empty()) {
    const std::size_t end = std::min(text.find('\n', 1 << 16), text.size() - 1);
    print_line(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
}

int run_export(const Arguments& arguments) {
  if (arguments.has("RUN") == arguments.has("--all"))
    throw InputError("give the runs' numbers or --all; `knudsen runs` lists them");
  const ExportFormat format = read_export_format(arguments);
  const auto table = arguments.parsed("--table", parse_export_table);
  const auto out = arguments.text("--out");
  if (std::error_code missing; out && std::filesystem::equivalent(*out, arguments.store(), missing)) {
    throw InputError("--out: that file is the store itself; choose another name");
  }

  Database db = open_notebook(arguments);
  const std::vector<RunId> ids = runs_to_export(arguments, db);
  const auto [bytes, warnings] = export_runs(db, ids, format, table);
  print_warnings(warnings);
  if (!out) {
    print_in_pieces(bytes);
    return 0;
  }
  write_file(*out, bytes);
  if (arguments.json()) {
    print_json({{"file", *out}, {"runs", ids}, {"bytes", bytes.size()}, {"warnings", warnings}});
  } else {
    print_line(fmt::format(
        "Wrote {} to {}.",
        ids.size() == 1 ? fmt::format("run {}", ids[0]) : fmt::format("{} runs", ids.size()), *out));
  }
  return 0;
}

}  // namespace

Command export_command() {
  return {.name = "export",
          .group = Group::notebook,
          .summary = "Write points, samples and fits as CSV, JSON or a workbook",
          .example = "knudsen export 1 --out run1.xlsx\nknudsen export --all --table fits --out fits.csv",
          .options = {{"RUN", "", "the runs, as in 3 or 1-30", false, true},
                      {"--all", "", "every run in the store that is not void"},
                      {"--out", "FILE", "where to write; standard output by default"},
                      {"--format", "F", "csv, json or xlsx; by default from the file's name"},
                      {"--table", "T",
                       "points, samples, fits or notes; by default CSV holds the points, the others all"}},
          .run = run_export};
}

}  // namespace knudsen
