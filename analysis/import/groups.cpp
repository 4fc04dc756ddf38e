#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/import/readings.hpp"
#include "analysis/import/titles.hpp"
#include "base/error.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "model/setup/setup_text.hpp"
#include "tables/write/csv.hpp"
#include "tables/write/sheet.hpp"

namespace knudsen {
namespace {

/// What the rig file does to a run. An old value is given only if the table stated it.
std::vector<std::string> notes_on_rig_file(const Setup& table, const SetupChange& given) {
  const bool described = !table.reference_geometry || table.geometry.shape_stated || !table.rig.text.empty();
  const auto stated = setup_differences({.gas = table.gas}, table);
  std::vector<std::string> notes;
  std::vector<std::string> settings;
  for (const auto& change :
       setup_differences(table, changed_setup(table, {given.rig_text, given.rig_name}))) {
    if (described || std::ranges::count(stated, change.name, &SetupDifference::name) > 0) {
      notes.push_back(fmt::format("{} changes {}", given.rig_name, change.text()));
    } else if (change.after != "none" && change.name != "shape") {
      settings.push_back(fmt::format("{} = {}", change.name, change.after));
    }
  }
  if (!settings.empty()) notes.push_back(fmt::format("{} gives {}", given.rig_name, join(settings, "; ")));
  return notes;
}

}  // namespace

bool describes_run(Role role) {
  using enum Role;
  constexpr std::array roles{run, gas, fraction, repeat, surface, simulated};
  return role >= r_hot || std::find(roles.begin(), roles.end(), role) != roles.end();
}

RowGrouper::RowGrouper(const Table& table, const ColumnMap& map, RunKeys& keys, ImportContext& context)
    : table_(table),
      map_(map),
      context_(context),
      keys_(keys),
      levelled_(level_fractions(table, map, context.result.notes)) {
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
  const auto level = levelled_.mean_from_line.upper_bound(row.line);
  const std::size_t mean =
      level == levelled_.mean_from_line.begin() ? levelled_.means.size() : std::prev(level)->second;
  const auto* fractions = mean < levelled_.means.size() ? &levelled_.means[mean] : nullptr;
  const Composition* titled = &context_.gas_at(row.line, map_);
  bool changed = fractions != fractions_ || titled != titled_gas_;
  fractions_ = fractions;
  titled_gas_ = titled;
  bool gives_fractions = false;
  bool states_run = false;  // in full, as an export does, so that nothing carries over
  for (const UsedColumn& used : key_columns_) {
    const std::string_view cell = row.cell(used.column);
    if (cell.empty()) continue;
    gives_fractions = gives_fractions || used.meaning.role == Role::fraction;
    states_run = states_run || used.meaning.role == Role::reference_geometry;
  }
  for (const UsedColumn& used : key_columns_) {
    const std::string_view cell = row.cell(used.column);
    std::string_view& kept = key_row_.cells[used.column];
    if (cell.empty() && !states_run && !(gives_fractions && used.meaning.role == Role::fraction)) continue;
    const Role role = used.meaning.role;
    const bool levelled = (role == Role::fraction || role == Role::gas) && fractions_ != nullptr;
    changed = changed ||
              (cell != kept && !levelled && (!cell.empty() || (role != Role::rig && role != Role::setup)));
    kept = cell;
  }
  key_row_.line = row.line;
  return changed;
}

bool RowGrouper::lacks_gas() const {
  const auto fractions = read_fractions(table_, key_row_, map_);
  if (fractions.empty())
    return text(Role::gas).empty() ? titled_gas_->empty() : names_vacuum(text(Role::gas));
  const bool balance = titled_gas_->size() == 1 &&
                       std::none_of(fractions.begin(), fractions.end(), [&](const Component& part) {
                         return part.species == titled_gas_->front().species;
                       });
  return !balance && std::all_of(fractions.begin(), fractions.end(),
                                 [](const Component& part) { return part.fraction == 0; });
}

Run RowGrouper::run_in_file() const {
  const ImportOptions& options = context_.options;
  Run run{.status = RunStatus::complete,
          .origin = RunOrigin::imported,
          .simulated = options.simulated || number(Role::simulated) == 1.0 ||
                       (context_.rig && context_.rig->simulated()),
          .gas = read_composition(table_, key_row_, map_, options.setup.gas, fractions_),
          .surface = options.setup.surface.value_or(cell_text(unguarded_text(text(Role::surface)))),
          .t_hot = number(Role::stated_t_hot),
          .t_cold = number(Role::stated_t_cold),
          .baseline_unknown = number(Role::baseline_unknown) == 1.0};
  const std::string where = fmt::format("{}, line {}", table_.name, key_row_.line);
  if (run.gas.empty()) run.gas = *titled_gas_;
  GeometryChange columns{.r_hot = number(Role::r_hot),
                         .r_cold = number(Role::r_cold),
                         .area = number(Role::area),
                         .length = number(Role::length),
                         .wire_conductivity = number(Role::wire_conductivity),
                         .gap = number(Role::gap)};
  try {
    if (!text(Role::geometry).empty()) columns.shape = parse_shape(cell_text(text(Role::geometry)));
    if (!text(Role::size).empty()) columns.size = parse_size(cell_text(text(Role::size)));
    if (columns.size) columns.r_hot.reset();  // an export gives that of the sphere of equal area
    run.reference_geometry = !columns.gives_a_size() || number(Role::reference_geometry) == 1.0;
    run.geometry = changed_geometry({}, columns);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", where, error.what()));
  }
  return run;
}

RowGroup RowGrouper::make_group(Run run) {
  SetupChange given = context_.options.setup;
  given.gas.reset();  // the run has these two already
  given.surface.reset();
  run.rig = from_one_line(cell_text(text(Role::rig)));
  // An export of format 1 may leave out the rig that its values were made with.
  const bool old_export = map_.is_export() && !map_.has(Role::setup);
  if (old_export && run.rig.empty()) run.rig = given.rig_text.value_or("");
  if (const std::string cell = cell_text(text(Role::setup)); !cell.empty()) {
    try {
      run.given = read_change(Json::parse(cell));
      run.geometry = changed_geometry(run.geometry, std::exchange(run.given.geometry, {}));
    } catch (const Json::exception&) {
      throw InputError(
          fmt::format("{}, line {}: the setup column is not as `export` wrote it; export again, or give "
                      "--column setup=none",
                      table_.name, key_row_.line));
    }
  }
  RowGroup group{.setup = make_setup(run, given)};
  if (given.rig_text && (!run.rig.empty() || group.setup.rig.instruments.empty())) {
    std::vector<std::string>& notes = context_.result.notes;
    for (const std::string& note : notes_on_rig_file(make_setup(run), given)) {
      if (notes.size() < 50 && std::count(notes.begin(), notes.end(), note) == 0) notes.push_back(note);
    }
  }
  group.run = run_under(std::move(run), group.setup);
  return group;
}

void RowGrouper::pass(const TextRow& row) {
  if (update_key_cells(row)) current_.reset();
}

std::size_t RowGrouper::place(const TextRow& row, std::vector<RowGroup>& groups) {
  if (!update_key_cells(row) && current_) return *current_;
  current_.reset();
  if (lacks_gas()) {
    const auto [entry, added] = keys_.group_of_key.try_emplace("", groups.size());
    if (added) groups.emplace_back();
    return current_.emplace(entry->second);
  }
  Run run = run_in_file();
  const std::string gas = format_composition(run.gas, 9);
  const auto repeat = cell_number(text(Role::repeat));
  const std::string key =
      fmt::format("{}\n{}\n{}\n{}\n{} {}", gas,
                  repeat ? csv_number(repeat->value) : std::string(text(Role::repeat)), text(Role::run),
                  run.surface, change_flags({.geometry = geometry_statement(run.geometry)}), run.simulated);
  const auto [entry, added] = keys_.group_of_key.try_emplace(key + map_.run, groups.size());
  if (added) {
    const int ordinal = ++keys_.repeats_of_gas[gas];
    const bool numbered =
        repeat && std::abs(repeat->value) < 1e9 && repeat->value == std::round(repeat->value);
    run.repeat = numbered ? static_cast<int>(repeat->value) : ordinal;
    groups.push_back(make_group(std::move(run)));
  }
  return current_.emplace(entry->second);
}

}  // namespace knudsen
