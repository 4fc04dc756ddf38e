#include "analysis/import/alpha_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/import/columns.hpp"
#include "base/error.hpp"
#include "base/units.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

ColumnMap alpha_columns(const Table& table, const TableOptions& options) {
  using enum Role;
  ColumnMap map = map_columns(table, options).blocks.front();
  std::erase_if(map.used, [](const UsedColumn& used) {
    const Role role = used.meaning.role;
    return used.inferred || (role != gas && role != fraction && role != alpha && role != u_alpha &&
                             role != t_hot && role != t_cold && role != simulated);
  });
  map.notes.clear();
  if (!map.has(alpha)) throw_missing_column(table, "alpha", "alpha");
  if (!map.has(fraction) && !map.has(gas))
    throw_missing_column(table, "mole fractions, such as x_He and x_Ar,", "x_He");
  if (map.has(u_alpha) && !table.columns[map.find(u_alpha)->column].filled) map.drop({u_alpha});
  resolve_units(map, table);
  return map;
}

/// Nothing if the row has no α.
std::optional<AlphaRow> read_alpha_row(const Table& table, const TextRow& row, const ColumnMap& map) {
  const auto positive = [&](Role role, bool required) {
    const UsedColumn* used = map.find(role);
    const auto value = used != nullptr ? read_cell(table, row, *used) : std::nullopt;
    if (used == nullptr || (value ? *value > 0 && std::isfinite(*value) : !required)) return value;
    throw InputError(fmt::format("{}: {} should be a number above zero", table.where(row.line, used->column),
                                 quoted_cell(row.cell(used->column))));
  };
  const auto alpha = positive(Role::alpha, false);
  if (!alpha) return std::nullopt;
  AlphaRow result{
      .line = row.line,
      .gas = read_composition(table, row, map),
      .alpha = *alpha,
      .u_alpha = positive(Role::u_alpha, true),
      .t_hot = positive(Role::t_hot, false),
      .t_cold = positive(Role::t_cold, false),
      .simulated = map.has(Role::simulated) && read_cell(table, row, *map.find(Role::simulated)) == 1.0};
  if (result.gas.empty())
    throw InputError(fmt::format("{}, line {}: the composition is missing", table.name, row.line));
  const auto in_percent = [&](Role role) {
    const UsedColumn& used = *map.find(role);
    return used.unit_text == "%" || read_cell_value(table, row, used).value_or(CellValue()).unit == "%";
  };
  // "0.28 ± 2 %" is a share of α, but "28 % ± 2 %" is in points.
  if (result.u_alpha && in_percent(Role::u_alpha) && !in_percent(Role::alpha)) *result.u_alpha *= *alpha;
  const double in_cell = read_cell_value(table, row, *map.find(Role::alpha)).value_or(CellValue()).u;
  if (!result.u_alpha && in_cell > 0) result.u_alpha = in_cell;
  return result;
}

void ask_about_celsius(AlphaTable& result, const Table& table, const ColumnMap& map) {
  for (const UsedColumn& used : map.used) {
    const Role role = used.meaning.role;
    if (!used.assumed_si || (role != Role::t_hot && role != Role::t_cold)) continue;
    for (const AlphaRow& row : result.rows) {
      const auto value = role == Role::t_hot ? row.t_hot : row.t_cold;
      if (!value || !may_be_celsius(fmt::to_string(*value))) continue;
      result.warnings.push_back(fmt::format(
          "{0}: a bare {1:g} means {1:g} K; did you mean degC? Give {2} or {3}",
          table.where(row.line, used.column), *value, unit_flag(used, "degC"), unit_flag(used, "K")));
      break;
    }
  }
}

}  // namespace

AlphaTable read_alpha_table(TableSource source, const TableOptions& options) {
  const Table table = read_table(std::move(source), options.format, table_vocabulary(options));
  const ColumnMap map = alpha_columns(table, options);
  if (!table.unit_changes.empty()) {
    throw InputError(fmt::format("{}, line {}: the units change; choose one table with --header-line",
                                 table.name, table.unit_changes[0].line));
  }
  AlphaTable result{.notes = map.notes, .warnings = table.warnings};
  LineList skipped;
  TextRow row;
  for (const RowPlace place : table.rows) {
    table.read(place, row);
    std::optional<AlphaRow> read;
    try {
      read = read_alpha_row(table, row, map);
    } catch (const InputError&) {
      if (!options.format.skip_bad_rows) throw;
    }
    read ? result.rows.push_back(std::move(*read)) : skipped.add(row.line);
  }
  skipped.report(result.warnings, table.name, "skipped: no α could be read");
  ask_about_celsius(result, table, map);
  const auto lacks_u = [](const AlphaRow& read) { return !read.u_alpha; };
  const auto lacking = std::find_if(result.rows.begin(), result.rows.end(), lacks_u);
  if (lacking != result.rows.end() && !std::all_of(result.rows.begin(), result.rows.end(), lacks_u)) {
    throw InputError(
        fmt::format("{}, line {}: this α has no uncertainty, as others have; give one for all or for none",
                    table.name, lacking->line));
  }
  if (result.rows.empty()) throw InputError(fmt::format("{}: no row gives an α", table.name));
  return result;
}

}  // namespace knudsen
