#include "analysis/import/interpret.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/import/false_bases.hpp"
#include "analysis/import/point_doubts.hpp"
#include "analysis/import/statements.hpp"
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
  if (!used->inferred) {
    context.result.warnings.push_back(
        fmt::format("{}: {} is used in place of column {}", table.name, flag, table.label(used->column)));
  }
  map.drop({role});
}

/// These names mean what an export means by them only in an export.
void drop_export_columns(ColumnMap& map) {
  using enum Role;
  if (map.is_export()) return;
  for (const Role role : {point, direction, segment, transpiration, settled, area, geometry, size, length,
                          wire_conductivity, gap, baseline_unknown, rig, setup}) {
    if (!map.has_chosen(role)) map.drop({role});
  }
}

bool is_empty_column(const Table& table, std::size_t column) {
  bool empty = !table.columns[column].filled;  // which tells of the first rows only
  for (std::size_t i = 0; empty && i < table.rows.size(); ++i) empty = table.row(i).cell(column).empty();
  return empty;
}

void drop_unneeded_columns(ColumnMap& map, const Table& table, const ImportOptions& options) {
  using enum Role;
  map.drop({alpha, u_alpha});
  drop_export_columns(map);
  std::erase_if(map.used, [&](const UsedColumn& used) {
    return used.meaning.role == fraction && !used.chosen && !map.is_export() &&
           is_empty_column(table, used.column);
  });
  const bool raw_chosen = map.has_chosen(power) || map.has_chosen(voltage);
  if (map.has(q) && raw_chosen && !map.has_chosen(q)) map.drop({q, u_q});
  if (map.has(q) && !map.is_export()) map.drop({voltage, current, power, baseline});
  if (map.has_chosen(power)) map.drop({voltage, current});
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
  for (const UsedColumn& used : map.used) {
    if (table.delimiter == '\t' && !table.encoding.empty() && is_p_or_q(used.meaning.role) &&
        is_empty_column(table, used.column))
      throw InputError(
          fmt::format("{}: column {} is empty; if the tabs only align the columns, give --delimiter space",
                      table.name, table.label(used.column)));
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
  if (context.gas_at(table.rows.back().line, map).empty() && !map.has(gas) && !map.has(fraction))
    missing.emplace_back("--gas");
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
void make_series_or_point_runs(const Readings& readings, bool clock_inferred, ImportContext& context) {
  const bool series_stated =
      context.options.time_series || context.options.interval || !readings.window_labels.empty();
  if (series_stated || !(readings.has(Role::q) || clock_inferred)) return make_series_runs(readings, context);
  Import before = context.result;
  std::string cause = "too few plateaus were found";
  try {
    make_series_runs(readings, context);
    if (!std::all_of(context.result.runs.begin(), context.result.runs.end(), is_short_run)) return;
  } catch (const InputError&) {
    cause = "they do not form a time series";
  }
  context.result = std::move(before);
  (readings.has(Role::q) ? context.result.notes : context.result.warnings)
      .push_back(fmt::format(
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
}

/// What the user or the rig states comes before a column that is only inferred.
void yield_to_flags(ColumnMap& map, const Table& table, ImportContext& context) {
  const ImportOptions& options = context.options;
  const Rig* rig = context.given_rig();
  if (map.has_inferred(Role::gas) && (options.setup.gas || map.has(Role::fraction))) map.drop({Role::gas});
  if (map.has_inferred(Role::t_hot) && rig != nullptr && rig->calibration && map.has(Role::current))
    map.drop({Role::t_hot});
  if (map.has_inferred(Role::t_cold) && rig != nullptr && rig->constant_bath()) map.drop({Role::t_cold});
  replace_by_flag(map, Role::t_hot, options.setup.t_hot.has_value(), "--t-hot", table, context);
  replace_by_flag(map, Role::t_cold, options.setup.t_cold.has_value(), "--t-cold", table, context);
  replace_by_flag(map, Role::baseline, options.vacuum_power || options.fit_vacuum_power, "--baseline", table,
                  context);
  if (options.interval) map.drop({Role::time, Role::milliseconds});
}

/// A second clock counts if readings stand on both sides of it, with the first clock before them.
void keep_clocks_between_readings(ColumnMap& map, bool only_block) {
  const UsedColumn* first = map.find(Role::time);
  const auto readings_between = [&](std::size_t from, std::size_t to) {
    return std::any_of(map.used.begin(), map.used.end(), [&](const UsedColumn& used) {
      return is_reading(used.meaning.role) && used.column > from && used.column < to;
    });
  };
  std::erase_if(map.clocks, [&](const UsedColumn& clock) {
    return first == nullptr || !only_block || readings_between(0, first->column) ||
           !readings_between(first->column, clock.column) ||
           !readings_between(clock.column, max_table_columns);
  });
}

/// Blocks side by side are pooled unless their titles part them; logs are never pooled.
void announce_blocks(const Table& table, ColumnPlan& plan) {
  if (plan.blocks.size() < 2) return;
  std::vector<std::string> pressures;
  std::vector<std::string> responses;
  for (ColumnMap& block : plan.blocks) {
    for (const UsedColumn& used : block.used) {
      if (is_measured(used.meaning.role))
        (used.meaning.role == Role::p ? pressures : responses).push_back(std::to_string(used.column + 1));
    }
    if (block.has(Role::time)) block.run += std::to_string(responses.size());
  }
  const auto untitled = [](const ColumnMap& block) { return block.title.empty(); };
  const bool doubtful = pressures.size() > 1 && pressures[0] == pressures[1] &&
                        std::any_of(plan.blocks.begin(), plan.blocks.end(), untitled);
  responses.resize(std::min<std::size_t>(responses.size(), 12));
  (doubtful ? plan.warnings : plan.blocks.front().notes)
      .push_back(fmt::format(
          "{}: {} blocks stand side by side, with columns {}, and all are read; --column picks one",
          table.name, plan.blocks.size(), join(responses, ", ")));
}

/// It comes before whatever the fit will say of the physics.
void warn_of_assumed_units(const Table& table, const ColumnMap& map, Import& import) {
  std::vector<std::string> flags;
  for (const UsedColumn& used : map.used) {
    if (!used.assumed_si) continue;
    if (is_measured(used.meaning.role)) flags.push_back(unit_flag(used, "UNIT"));
    const auto role = quantity_of_uncertainty(used.meaning.role);
    const UsedColumn* quantity = role ? map.find(*role) : nullptr;
    if (quantity == nullptr || quantity->unit.scale == 1) continue;
    import.warnings.push_back(fmt::format(
        "{}: column {} has no unit and is read as SI, unlike column {}; state its unit with {}", table.name,
        table.label(used.column), table.label(quantity->column), unit_flag(used, "UNIT")));
  }
  if (flags.empty() || !std::all_of(import.runs.begin(), import.runs.end(), has_unlikely_scale)) return;
  import.warnings.push_back(
      fmt::format("{}: columns without a unit are read as SI, which makes α unlikely; state the unit with {}",
                  table.name, join(flags, " or ")));
}

void drop_repeated_remarks(std::vector<std::string>& remarks) {
  std::set<std::string> seen;
  std::erase_if(remarks, [&](const std::string& remark) { return !seen.insert(remark).second; });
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

ColumnPlan import_columns(const Table& table, ImportContext& context) {
  context.result.warnings = table.warnings;
  if (!context.interval && table.interval > 0.0) context.interval = table.interval;
  ColumnPlan plan = map_columns(table, context.options.table, context.given_rig());
  for (ColumnMap& block : plan.blocks) {
    drop_unneeded_columns(block, table, context.options);
    yield_to_flags(block, table, context);
    keep_clocks_between_readings(block, plan.blocks.size() == 1);
  }
  account_for_columns(table, plan);
  heed_stated_units(table, plan);
  return plan;
}

Import interpret_table(Table& table, ColumnPlan plan, ImportContext& context) {
  const ImportOptions& options = context.options;
  Import& import = context.result;
  heed_stated_gases(table, plan, context);
  heed_stated_temperatures(table, plan, options.setup);
  announce_blocks(table, plan);
  import.warnings.insert(import.warnings.end(), plan.warnings.begin(), plan.warnings.end());
  if (table.transposed)
    import.notes.emplace_back("the table is transposed, so a line in these messages is a column of the file");
  for (ColumnMap& block : plan.blocks) {
    require_columns(block, table, context);
    // An export's values have been converted already.
    resolve_units(block, table, block.is_export() ? nullptr : context.given_rig());
    import.notes.insert(import.notes.end(), block.notes.begin(), block.notes.end());
  }
  const ColumnMap& first = plan.blocks.front();
  Readings readings = take_readings(table, plan.blocks, context);
  std::string().swap(table.text);
  std::vector<RowPlace>().swap(table.rows);

  const bool logged = is_time_series(readings, context);
  lend_base_rows(readings, logged, context);
  if (logged && !readings.are_exported_samples()) {
    for (const RowGroup& group : readings.groups) drop_idle_pressures(readings, group, context);
  }
  logged ? make_series_or_point_runs(readings, first.has_inferred(Role::time), context)
         : make_point_runs(readings, context);
  if (!first.has(Role::q) && !first.is_export())
    part_runs_by_temperature(import, table.name, options.vacuum_power.has_value());
  require_fittable_run(table.name, import);
  warn_of_assumed_units(table, first, import);
  note_assumptions(import, context);
  drop_repeated_remarks(import.notes);
  drop_repeated_remarks(import.warnings);
  return std::move(import);
}

}  // namespace knudsen
