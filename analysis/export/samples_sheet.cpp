#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <variant>

#include "analysis/export/sheets.hpp"
#include "analysis/refit/transient_runs.hpp"
#include "db/points.hpp"
#include "db/samples.hpp"
#include "fitting/reduction/corrections.hpp"

namespace knudsen {
namespace {

std::string unit_of_channel(std::string_view name) {
  if (name == channel::pressure) return "Pa";
  if (name == channel::heater_voltage) return "V";
  if (name == channel::heater_current) return "A";
  if (name == channel::heater_power) return "W";
  if (name == channel::heat_flux) return "W/m2";
  if (name == channel::bath_temperature || name == channel::heater_temperature) return "K";
  return name.starts_with(channel::flow_prefix) ? "Pa m3/s" : "";
}

std::vector<std::string> channels_of_runs(Database& db, std::span<const ExportedRun> runs) {
  std::vector<std::string> names;
  for (const ExportedRun& exported : runs) {
    for (std::string& name : sampled_channels(db, exported.run.id)) {
      if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(std::move(name));
    }
  }
  return names;
}

/// Each channel has times of its own; this goes through them all in order.
class MergedSamples {
 public:
  MergedSamples(Database& db, const ExportedRun& exported, const std::vector<std::string>& names,
                const std::vector<Window>& windows)
      : series_(names.size() + 1), next_(series_.size()) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const ChannelCorrection corrected(exported.setup, names[i], exported.run.origin);
      visit_samples(db, exported.run.id, names[i], {}, [&](double time, double value, double raw) {
        series_[i].time.push_back(time);
        series_[i].value.push_back(corrected(value, raw));
      });
    }
    // A window's ends get rows too, so that it is read back exactly.
    std::vector<double>& ends = series_.back().time;
    for (const Window& window : windows) ends.insert(ends.end(), {window.start, window.end});
    std::sort(ends.begin(), ends.end());
    ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  }

  /// Infinite after the last.
  [[nodiscard]] double next_time() const {
    double time = HUGE_VAL;
    for (std::size_t i = 0; i < series_.size(); ++i) {
      if (next_[i] < series_[i].time.size()) time = std::min(time, series_[i].time[next_[i]]);
    }
    return time;
  }

  void append_values(double time, SheetRow& row) {
    for (std::size_t i = 0; i < series_.size(); ++i) {
      const bool due = next_[i] < series_[i].time.size() && series_[i].time[next_[i]] == time;
      if (i + 1 < series_.size()) row.push_back(due ? SheetCell(series_[i].value[next_[i]]) : SheetCell());
      if (due) ++next_[i];
    }
  }

 private:
  std::vector<Series> series_;
  std::vector<std::size_t> next_;
};

std::vector<SheetColumn> window_columns() {
  return {{"window"}, {"segment"}, {"direction"}, {"settled"}, {"excluded"}, {"exclusion_reason"}};
}

SheetRow window_cells(const Window& window, const std::map<int, std::string>& exclusions) {
  const bool point = window.kind == Window::Kind::point;
  const bool excluded = point && exclusions.contains(window.index);
  return {fmt::format("{} {}", point ? "point" : "baseline", window.index),
          count_cell(window.segment),
          count_cell(window.direction),
          window.settled,
          excluded,
          excluded ? SheetCell(exclusions.at(window.index)) : SheetCell()};
}

std::vector<SheetColumn> reduction_columns() {
  return followed_by(
      run_columns(),
      {{"baseline", "W"}, {"stated_t_hot", "K"}, {"stated_t_cold", "K"}, {"rig_text"}, {"setup"}});
}

SheetRow reduction_cells(Database& db, const ExportedRun& exported) {
  const Run& run = exported.run;
  const auto points = exported_points(db, exported);
  return followed_by(run_cells(run), {optional_cell(points.empty() ? std::nullopt : points[0].baseline),
                                      optional_cell(run.t_hot), optional_cell(run.t_cold),
                                      to_one_line(run.rig), setup_cell(run)});
}

/// The cells that people filter by, and blanks for the others.
SheetRow filter_cells(SheetRow cells) {
  const std::vector<SheetColumn> columns = reduction_columns();
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (columns[i].name != "composition" && columns[i].name != "simulated") cells[i] = {};
  }
  while (std::holds_alternative<std::monostate>(cells.back())) cells.pop_back();
  return cells;
}

/// Most of what holds for the whole run is written once, in its first row.
void write_run_samples(Database& db, const ExportedRun& exported, const std::vector<std::string>& names,
                       const SheetRowSink& write) {
  const Run& run = exported.run;
  const std::vector<Window> windows = windows_in_force(db, run.id).windows;
  const auto exclusions = load_exclusions(db, run.id);
  MergedSamples samples(db, exported, names, windows);
  const SheetRow between_windows(window_columns().size());
  const SheetRow in_first_row = reduction_cells(db, exported);
  const SheetRow in_other_rows = filter_cells(in_first_row);
  const SheetRow* of_run = &in_first_row;
  auto window = windows.begin();
  for (double time = samples.next_time(); std::isfinite(time); time = samples.next_time()) {
    SheetRow row{count_cell(run.id), time};
    samples.append_values(time, row);
    while (window != windows.end() && window->end < time) ++window;
    const bool within = window != windows.end() && window->start <= time;
    write(followed_by(
        followed_by(std::move(row), within ? window_cells(*window, exclusions) : between_windows), *of_run));
    of_run = &in_other_rows;
  }
}

}  // namespace

ExportSheet samples_sheet(Database& db, std::span<const ExportedRun> runs) {
  const std::vector<std::string> names = channels_of_runs(db, runs);
  std::vector<SheetColumn> columns{{"run"}, {"time", "s"}};
  for (const std::string& name : names) columns.push_back({name, unit_of_channel(name)});
  return {"samples", followed_by(followed_by(columns, window_columns()), reduction_columns()),
          [&db, runs, names](const SheetRowSink& write) {
            for (const ExportedRun& run : runs) write_run_samples(db, run, names, write);
          }};
}

}  // namespace knudsen
