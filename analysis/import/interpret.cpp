#include "analysis/import/interpret.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/reduction/reduction.hpp"
#include "model/rig_file.hpp"

namespace knudsen {
namespace {

void replace_by_flag(ColumnMap& map, Role role, bool given, std::string_view flag, const Table& table,
                     ImportContext& context) {
  const UsedColumn* used = map.find(role);
  if (!given || used == nullptr) return;
  context.result.warnings.push_back(
      fmt::format("{}: {} is used in place of column {}", table.name, flag, table.label(used->column)));
  map.drop({role});
}

/// These names mean what an export means by them only in an export, which alone has reference_geometry.
void drop_export_columns(ColumnMap& map) {
  using enum Role;
  if (map.has(reference_geometry)) return;
  for (const Role role : {point, direction, segment, transpiration, settled, area, geometry, size, length,
                          wire_conductivity, gap, baseline_unknown, rig, setup}) {
    if (map.has(role) && !map.find(role)->chosen) map.drop({role});
  }
}

void drop_unneeded_columns(ColumnMap& map, const Table& table, const ImportOptions& options) {
  using enum Role;
  map.drop({alpha, u_alpha});
  drop_export_columns(map);
  const bool raw_chosen =
      (map.has(power) && map.find(power)->chosen) || (map.has(voltage) && map.find(voltage)->chosen);
  if (map.has(q) && raw_chosen && !map.find(q)->chosen) map.drop({q, u_q});
  if (map.has(q) && !map.has(reference_geometry)) map.drop({voltage, current, power, baseline});
  if (map.has(power) && map.find(power)->chosen) map.drop({voltage, current});
  if (!map.has(voltage) || !map.has(current)) map.drop({u_voltage, u_current});
  if (map.has(q)) map.drop({u_voltage, u_current, u_power});

  const bool too_short = table.rows.size() < fewest_logged_rows && !map.has(window);
  if (!options.time_series.value_or(!too_short)) map.drop({time, window, flow});
  if (const UsedColumn* clock = map.find(time)) {
    // Reduced points do not need their times, however those are written.
    const TableColumn& column = table.columns[clock->column];
    if (!column.filled || (map.has(q) && !column.holds_values && !clock->chosen)) map.drop({time});
  }
  if (!map.has(time)) map.drop({milliseconds});
}

void require_columns(const ColumnMap& map, const Table& table, const ImportContext& context) {
  using enum Role;
  const ImportOptions& options = context.options;
  if (!map.has(p)) throw_missing_column(table, "pressure", "p");
  const bool electrical = map.has(voltage) && map.has(current);
  if (!map.has(q) && !map.has(power) && !electrical) {
    if (map.has(voltage)) throw_missing_column(table, "current", "current");
    if (map.has(current)) throw_missing_column(table, "voltage", "voltage");
    throw_missing_column(table, "heat flux, power, or voltage and current", "q");
  }
  if (map.has(q) && (options.vacuum_power || options.fit_vacuum_power)) {
    throw InputError(
        fmt::format("--baseline: {} gives q, from which the vacuum power is already taken; for an offset in "
                    "q use fit --fit-baseline",
                    table.name));
  }
  const auto& given = context.rig;
  // An export of samples brings its own rig, or the temperatures that were stated.
  const bool has_t_hot =
      options.setup.t_hot || map.has(t_hot) || map.has(rig) || (electrical && given && given->calibration);
  const bool has_t_cold =
      options.setup.t_cold || map.has(t_cold) || map.has(rig) || (given && given->constant_bath());
  std::vector<std::string> missing;
  if (!options.setup.gas && !map.has(gas) && !map.has(fraction)) missing.emplace_back("--gas");
  if (!has_t_hot) missing.emplace_back("--t-hot");
  if (!has_t_cold) missing.emplace_back("--t-cold");
  if (!missing.empty()) {
    throw InputError(fmt::format(
        "{} must be given, since {} has no such column (as in --gas He --t-hot 340 --t-cold \"20 degC\")",
        join(missing, " and "), table.name));
  }
  if (options.setup.t_hot && options.setup.t_cold) {
    Run any{.gas = {{&all_species().front(), 1}}};
    check_temperatures(any, *options.setup.t_hot, *options.setup.t_cold,
                       [] { return "--t-hot and --t-cold"; });
  }
}

bool is_time_series(const Readings& readings, ImportContext& context) {
  const bool timed = readings.has(Role::time) || context.interval;
  if (context.options.time_series == true && !timed) {
    throw InputError(
        fmt::format("{}: a time series needs --column time=NAME, or --interval with the time between rows",
                    readings.file));
  }
  if (context.options.time_series) return *context.options.time_series;
  if (timed && !readings.window_labels.empty()) return true;
  const bool logged = looks_logged(readings);
  if (logged && !timed && !readings.has(Role::q)) {
    context.result.warnings.push_back(
        fmt::format("{}: each row is taken as a steady point; if this is a logger's record, give --column "
                    "time=NAME or --interval",
                    readings.file));
  }
  return logged && timed;
}

std::string too_few_points(const std::string& file, const Import& import, const ImportedRun& run) {
  const std::string which =
      import.runs.size() > 1
          ? fmt::format(" for {}, repeat {}", format_composition(run.run.gas), run.run.repeat)
          : "";
  const std::string_view cure =
      import.shape == TableShape::time_series ? "; few plateaus were found: try --plateau-tolerance 3%, or "
                                                "--shape points if each row is a steady state"
      : import.runs.size() > 1 ? "; to pool the rows give --column repeat=none or --column run=none"
                               : "";
  return fmt::format("{}: too few points ({}){}, as a fit needs at least {}{}", file, run.points.size(),
                     which, run.run.baseline_unknown ? 3 : 2, cure);
}

bool is_short_run(const ImportedRun& run) { return run.points.size() < (run.run.baseline_unknown ? 3U : 2U); }

/// Reduced points with their times, several at each pressure, look like a logger's record.
void make_series_or_point_runs(const Readings& readings, ImportContext& context) {
  const bool series_stated =
      context.options.time_series || context.options.interval || !readings.window_labels.empty();
  if (series_stated || !readings.has(Role::q)) return make_series_runs(readings, context);
  Import before = context.result;
  std::string cause = "too few plateaus were found";
  try {
    make_series_runs(readings, context);
    if (!std::all_of(context.result.runs.begin(), context.result.runs.end(), is_short_run)) return;
  } catch (const InputError&) {
    cause = "they do not form a time series";
  }
  context.result = std::move(before);
  context.result.notes.push_back(fmt::format(
      "the rows are taken as steady points, since {}; if this is a logger's record, give --shape series",
      cause));
  make_point_runs(readings, context);
}

/// A short run among others, such as one that was aborted, does not stop the rest.
void require_fittable_run(const std::string& file, Import& import) {
  const auto first = std::find_if(import.runs.begin(), import.runs.end(), is_short_run);
  if (first == import.runs.end()) return;
  const auto count = static_cast<std::size_t>(std::count_if(first, import.runs.end(), is_short_run));
  const std::string message = too_few_points(file, import, *first);
  if (count == import.runs.size()) {
    throw InputError(import.warnings.empty() ? message
                                             : fmt::format("{} ({})", message, import.warnings.back()));
  }
  import.warnings.push_back(count > 1 ? fmt::format("{} (and {} more such runs)", message, count - 1)
                                      : message);
}

void note_assumptions(Import& import, const ImportContext& context) {
  const auto unknown = std::count_if(import.runs.begin(), import.runs.end(),
                                     [](const auto& run) { return run.run.baseline_unknown; });
  if (unknown > 0) {
    const std::string which =
        import.runs.size() > 1 ? fmt::format(" for {} of {} runs", unknown, import.runs.size()) : "";
    import.notes.push_back(
        fmt::format("the vacuum power is not known{}, so the fit will find it; --baseline states it", which));
  }
  const auto corrected = [](const ImportedRun& run) { return corrects_transpiration(run.points); };
  if (context.rig && context.rig->head && !context.options.setup.head_temperature &&
      std::any_of(import.runs.begin(), import.runs.end(), corrected)) {
    import.notes.emplace_back(
        "pressures are corrected for thermal transpiration, since the rig file gives a head_temperature; "
        "if the table's are corrected already, give --transpiration off");
  }
  import.notes.erase(std::unique(import.notes.begin(), import.notes.end()), import.notes.end());
}

}  // namespace

ImportContext import_context(const ImportOptions& options) {
  ImportContext context{.options = options, .interval = options.interval};
  if (const auto& text = options.setup.rig_text) {
    context.rig =
        parse_rig_without_sizes(*text, options.setup.rig_name.empty() ? "--rig" : options.setup.rig_name);
  }
  return context;
}

ColumnMap import_columns(const Table& table, ImportContext& context) {
  const ImportOptions& options = context.options;
  context.result.warnings = table.warnings;
  if (!context.interval && table.interval > 0.0) context.interval = table.interval;
  ColumnMap map = map_columns(table, options.table, context.given_rig());
  drop_unneeded_columns(map, table, options);
  replace_by_flag(map, Role::t_hot, options.setup.t_hot.has_value(), "--t-hot", table, context);
  replace_by_flag(map, Role::t_cold, options.setup.t_cold.has_value(), "--t-cold", table, context);
  replace_by_flag(map, Role::baseline, options.vacuum_power || options.fit_vacuum_power, "--baseline", table,
                  context);
  if (options.interval) map.drop({Role::time, Role::milliseconds});
  return map;
}

Import interpret_table(Table& table, ColumnMap map, ImportContext& context) {
  require_columns(map, table, context);
  // An export's values have been converted already.
  resolve_units(map, table, map.has(Role::reference_geometry) ? nullptr : context.given_rig());
  context.result.notes = map.notes;
  const Readings readings = take_readings(table, map, context);
  std::string().swap(table.text);
  std::vector<RowPlace>().swap(table.rows);

  is_time_series(readings, context) ? make_series_or_point_runs(readings, context)
                                    : make_point_runs(readings, context);
  require_fittable_run(table.name, context.result);
  note_assumptions(context.result, context);
  return std::move(context.result);
}

}  // namespace knudsen
