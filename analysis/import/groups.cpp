#include <fmt/core.h>

#include <algorithm>

#include "analysis/import/readings.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/write/csv.hpp"
#include "tables/write/sheet.hpp"

namespace knudsen {

bool describes_run(Role role) {
  using enum Role;
  constexpr std::array roles{
      run,    gas,  fraction,           repeat,           surface,      simulated,     r_hot,
      r_cold, area, reference_geometry, baseline_unknown, stated_t_hot, stated_t_cold, rig};
  return std::find(roles.begin(), roles.end(), role) != roles.end();
}

RowGrouper::RowGrouper(const Table& table, const ColumnMap& map, ImportContext& context)
    : table_(table), map_(map), context_(context) {
  std::copy_if(map.used.begin(), map.used.end(), std::back_inserter(key_columns_),
               [](const UsedColumn& used) { return describes_run(used.meaning.role); });
  key_row_.cells.resize(table.columns.size());
}

std::string_view RowGrouper::text(Role role) const {
  const UsedColumn* used = map_.find(role);
  return used != nullptr ? key_row_.cell(used->column) : std::string_view();
}

std::optional<double> RowGrouper::number(Role role) const {
  const UsedColumn* used = map_.find(role);
  return used != nullptr ? read_cell(table_, key_row_, *used) : std::nullopt;
}

/// True if any has changed.
bool RowGrouper::update_key_cells(const TextRow& row) {
  bool changed = false;
  bool gives_fractions = false;
  bool states_run = false;  // in full, as an export does, so that nothing carries over
  for (const UsedColumn& used : key_columns_) {
    const std::string_view cell = row.cell(used.column);
    if (cell.empty()) continue;
    changed = changed || cell != key_row_.cells[used.column];
    gives_fractions = gives_fractions || used.meaning.role == Role::fraction;
    states_run = states_run || used.meaning.role == Role::reference_geometry;
  }
  for (const UsedColumn& used : key_columns_) {
    const std::string_view cell = row.cell(used.column);
    std::string_view& kept = key_row_.cells[used.column];
    if (cell.empty() && !states_run && !(gives_fractions && used.meaning.role == Role::fraction)) continue;
    changed = changed || (cell != kept && used.meaning.role != Role::rig);
    kept = cell;
  }
  key_row_.line = row.line;
  return changed;
}

/// The flags come first, then --rig, then the file's columns, then the reference rig.
void RowGrouper::set_geometry(Run& run) const {
  const ImportOptions& options = context_.options;
  Geometry& geometry = run.geometry;
  geometry.r_hot = number(Role::r_hot).value_or(geometry.r_hot);
  geometry.r_cold = number(Role::r_cold).value_or(geometry.r_cold);
  geometry.area = number(Role::area).value_or(sphere_area(geometry.r_hot));
  const bool in_file = number(Role::r_hot) || number(Role::r_cold) || number(Role::area);
  run.reference_geometry = !in_file || number(Role::reference_geometry) == 1.0;
  if (context_.rig && context_.rig->geometry != Geometry{}) geometry = context_.rig->geometry;
  if (context_.rig && !context_.rig->reference_geometry) run.reference_geometry = false;

  const bool area_follows_radius = geometry.area == sphere_area(geometry.r_hot);
  geometry.r_hot = options.r_hot.value_or(geometry.r_hot);
  geometry.r_cold = options.r_cold.value_or(geometry.r_cold);
  geometry.area = options.area.value_or(area_follows_radius ? sphere_area(geometry.r_hot) : geometry.area);
  if (options.r_hot || options.r_cold || options.area) run.reference_geometry = false;
  try {
    validate(geometry);
  } catch (const InputError& error) {
    const std::string source =
        in_file ? fmt::format("{}, line {}", table_.name, key_row_.line) : "--r-hot and --r-cold";
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
}

RowGroup RowGrouper::describe_group() {
  const ImportOptions& options = context_.options;
  RowGroup group{.t_hot = options.t_hot ? options.t_hot : number(Role::stated_t_hot),
                 .t_cold = options.t_cold ? options.t_cold : number(Role::stated_t_cold)};
  Run& run = group.run;
  run.status = RunStatus::complete;
  run.origin = RunOrigin::imported;
  run.gas = read_composition(table_, key_row_, map_, options.gas);
  if (run.gas.empty() && options.gas) run.gas = *options.gas;
  if (run.gas.empty()) {
    throw InputError(fmt::format("{}, line {}: the gas is not stated; give --gas, as in --gas He=0.5,Ar=0.5",
                                 table_.name, key_row_.line));
  }
  run.surface = options.surface.value_or(cell_text(unguarded_text(text(Role::surface))));
  run.simulated =
      options.simulated || number(Role::simulated) == 1.0 || (context_.rig && context_.rig->simulated());
  run.baseline_unknown = number(Role::baseline_unknown) == 1.0;
  run.rig = context_.rig ? context_.rig->text : from_one_line(cell_text(text(Role::rig)));
  set_geometry(run);
  group.flux_scale = number(Role::area).value_or(run.geometry.area) / run.geometry.area;
  const RigChannel* bath = context_.rig ? context_.rig->find_channel(channel::bath_temperature) : nullptr;
  if (!group.t_cold && bath != nullptr) group.t_cold = bath->constant;
  return group;
}

std::size_t RowGrouper::place(const TextRow& row, std::vector<RowGroup>& groups) {
  if (!update_key_cells(row) && current_) return *current_;
  current_.reset();
  RowGroup group = describe_group();
  Run& run = group.run;
  const std::string gas = format_composition(run.gas, 9);
  const auto repeat = cell_number(text(Role::repeat));
  const std::string key =
      fmt::format("{}\n{}\n{}\n{}\n{} {} {} {}", gas,
                  repeat ? csv_number(repeat->value) : std::string(text(Role::repeat)), text(Role::run),
                  run.surface, run.geometry.r_hot, run.geometry.r_cold, run.geometry.area, run.simulated);
  const auto [entry, added] = group_of_key_.try_emplace(key, groups.size());
  if (added) {
    const int ordinal = ++repeats_of_gas_[gas];
    const bool numbered =
        repeat && std::abs(repeat->value) < 1e9 && repeat->value == std::round(repeat->value);
    run.repeat = numbered ? static_cast<int>(repeat->value) : ordinal;
    groups.push_back(std::move(group));
  }
  return current_.emplace(entry->second);
}

}  // namespace knudsen
