#include "app/output/import_output.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/options/model_options.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "model/composition_json.hpp"
#include "tables/read/table.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_rows_listed = 60;

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::size_t total_points(const Import& import) {
  std::size_t count = 0;
  for (const ImportedRun& run : import.runs) count += run.points.size();
  return count;
}

std::size_t sample_count(const ImportedRun& run) {
  std::size_t count = 0;
  for (const auto& [name, series] : run.samples) count += series.time.size();
  return count;
}

/// Null for a baseline.
const Point* point_of_window(const ImportedRun& run, const Window& window) {
  const auto found = std::lower_bound(run.points.begin(), run.points.end(), window.index,
                                      [](const Point& point, int index) { return point.index < index; });
  return window.kind == Window::Kind::point && found != run.points.end() ? &*found : nullptr;
}

Json plateaus_json(const ImportedRun& run) {
  Json plateaus = Json::array();
  for (const Window& window : run.windows) {
    const Point* point = point_of_window(run, window);
    plateaus.push_back({{"kind", point != nullptr ? "point" : "baseline"},
                        {"index", window.index},
                        {"start", window.start},
                        {"end", window.end},
                        {"p", point != nullptr ? Json(point->p) : Json()},
                        {"q", point != nullptr ? Json(point->q) : Json()},
                        {"settled", window.settled}});
  }
  return plateaus;
}

void print_shortened(TextTable rows) {
  const std::size_t hidden = rows.size() - std::min(rows.size(), most_rows_listed + 1);
  rows.resize(rows.size() - hidden);
  print_table(rows);
  if (hidden > 0) print_line(fmt::format("... and {} more; --json lists them all.", hidden));
}

void print_plateaus(const Import& import) {
  TextTable rows{{"gas", "repeat", "plateau", "from (s)", "to (s)", "p (Pa)", "q (W/m²)", "settled"}};
  for (const ImportedRun& run : import.runs) {
    for (const Window& window : run.windows) {
      const Point* point = point_of_window(run, window);
      rows.push_back({format_composition(run.run.gas), std::to_string(run.run.repeat),
                      fmt::format("{} {}", point != nullptr ? "point" : "baseline", window.index),
                      fmt::format("{:.1f}", window.start), fmt::format("{:.1f}", window.end),
                      point != nullptr ? fmt::format("{:#.4g}", point->p) : "",
                      point != nullptr ? fmt::format("{:#.4g}", point->q) : "",
                      window.settled ? "yes" : "NO"});
    }
  }
  if (import.runs.size() == 1) {
    for (auto& row : rows) row.erase(row.begin(), row.begin() + 2);
  }
  print_line();
  print_shortened(std::move(rows));
}

std::vector<std::string> imported_run_row(const ImportedRun& run, std::string id) {
  std::vector<std::string> row{std::move(id), format_composition(run.run.gas), std::to_string(run.run.repeat),
                               std::to_string(run.points.size())};
  if (!run.points.empty()) {
    const auto [low, high] = std::minmax_element(run.points.begin(), run.points.end(),
                                                 [](const Point& a, const Point& b) { return a.p < b.p; });
    row.insert(row.end(),
               {fmt::format("{:.4g} to {:.4g}", low->p, high->p), fmt::format("{:.2f}", run.points[0].t_hot),
                fmt::format("{:.2f}", run.points[0].t_cold)});
  }
  row.resize(7);
  return row;
}

std::string_view delimiter_name(char delimiter) {
  if (delimiter == ',' || delimiter == ';') return delimiter == ',' ? "comma" : "semicolon";
  if (delimiter == '\t' || is_aligning(delimiter)) return delimiter == ' ' ? "space" : "tab";
  return "bar";
}

}  // namespace

Json import_json(const Import& import, const std::vector<RunId>& ids) {
  Json runs = Json::array();
  for (std::size_t i = 0; i < import.runs.size(); ++i) {
    const ImportedRun& run = import.runs[i];
    runs.push_back({{"id", ids.empty() ? Json() : Json(ids[i])},
                    {"composition", composition_json(run.run.gas)},
                    {"repeat", run.run.repeat},
                    {"points", run.points.size()},
                    {"samples", sample_count(run)},
                    {"simulated", run.run.simulated},
                    {"reference_geometry", run.run.reference_geometry},
                    {"baseline_unknown", run.run.baseline_unknown},
                    {"plateaus", plateaus_json(run)}});
  }
  Json result{{"run", ids.empty() ? Json() : Json(ids[0])},
              {"points", total_points(import)},
              {"shape", shape_name(import.shape)},
              {"notes", import.notes},
              {"warnings", import.warnings}};
  result["runs"] = std::move(runs);
  return result;
}

void print_import(const Import& import, const std::vector<RunId>& ids) {
  const auto any = [&](bool Run::*flag) {
    return std::any_of(import.runs.begin(), import.runs.end(),
                       [&](const ImportedRun& run) { return run.run.*flag; });
  };
  print_line(fmt::format("{} {} with {}, from {}{}{}.", ids.empty() ? "An import would make" : "Imported",
                         counted(import.runs.size(), "run"), counted(total_points(import), "point"),
                         import.shape == TableShape::time_series ? "a " : "", shape_name(import.shape),
                         any(&Run::simulated) ? " (SIMULATED)" : ""));
  if (import.shape == TableShape::time_series) print_plateaus(import);
  TextTable rows{{"run", "gas", "repeat", "points", "p (Pa)", "T_H (K)", "T_C (K)"}};
  for (std::size_t i = 0; i < import.runs.size(); ++i)
    rows.push_back(imported_run_row(import.runs[i], ids.empty() ? "new" : std::to_string(ids[i])));
  print_line();
  print_shortened(std::move(rows));
  print_line();
  if (any(&Run::reference_geometry)) print_line(reference_geometry_note());
  if (!ids.empty())
    print_line(ids.size() == 1 ? fmt::format("Next: knudsen fit {}", ids[0]) : "Next: knudsen fit --all");
}

Json preview_json(const TablePreview& preview) {
  const auto text_or_null = [](std::string_view text) { return text.empty() ? Json() : Json(text); };
  const auto line_or_null = [](int line) { return line == 0 ? Json() : Json(line); };
  Json columns = Json::array();
  for (const PreviewColumn& column : preview.columns) {
    columns.push_back({{"name", column.name},
                       {"unit", text_or_null(column.unit)},
                       {"role", text_or_null(column.role)},
                       {"set_aside", text_or_null(column.reason)},
                       {"cells", column.cells}});
  }
  return {{"file", preview.name},
          {"encoding", text_or_null(preview.encoding)},
          {"delimiter", text_or_null(preview.encoding.empty() ? "" : delimiter_name(preview.delimiter))},
          {"decimal", preview.decimal == ',' ? "comma" : "point"},
          {"header_line", line_or_null(preview.header_line)},
          {"units_line", line_or_null(preview.units_line)},
          {"first_line", preview.first_line},
          {"last_line", preview.last_line},
          {"rows", preview.rows},
          {"columns", columns},
          {"set_aside", preview.set_aside},
          {"warnings", preview.warnings},
          {"import", preview.import ? import_json(*preview.import, {}) : Json()},
          {"problem", text_or_null(preview.problem)}};
}

void print_preview(const TablePreview& preview) {
  const std::string format =
      fmt::format(": {}, {}-separated, decimal {}", preview.encoding, delimiter_name(preview.delimiter),
                  preview.decimal == ',' ? "comma" : "point");
  print_line(preview.name + (preview.encoding.empty() ? "" : format));
  print_line(fmt::format(
      "{}{}; {} on lines {} to {}.",
      preview.header_line > 0 ? fmt::format("Header on line {}", preview.header_line) : "No header",
      preview.units_line > 0 ? fmt::format(", units on line {}", preview.units_line) : "",
      counted(preview.rows, "row"), preview.first_line, preview.last_line));
  TextTable rows{{"column", "name", "unit", "used as"}};
  for (std::size_t i = 0; i < preview.columns.at(0).cells.size(); ++i)
    rows[0].push_back(fmt::format("row {}", i + 1));
  for (const PreviewColumn& column : preview.columns) {
    rows.push_back({std::to_string(rows.size()), shortened_cell(column.name), shortened_cell(column.unit),
                    column.reason.empty() ? column.role : fmt::format("({})", column.reason)});
    for (const std::string& cell : column.cells) rows.back().push_back(shortened_cell(cell));
  }
  print_line();
  print_shortened(std::move(rows));
  print_line();
  for (const std::string& what : preview.set_aside) print_line("Set aside: " + what);
  if (!preview.set_aside.empty()) print_line();
  preview.import ? print_import(*preview.import, {}) : print_line("Not ready to import: " + preview.problem);
  print_line("Nothing was stored.");
}

}  // namespace knudsen
