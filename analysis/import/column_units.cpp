// A used column's unit: from its header, its first cell, or a column of units.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/import/columns.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "model/rig.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

std::string_view si_unit(Dimension dimension) {
  for (const std::string_view unit : {"Pa", "W/m²", "V", "A", "W", "K", "s", "m", "m²", "ohm", "Pa m3/s"}) {
    if (cell_unit(unit, dimension)) return unit;
  }
  return {};
}

bool rig_converts(const Rig* rig, Role role) {
  if (rig == nullptr) return false;
  if (role == Role::t_hot) return rig->calibration.has_value();
  const RigChannel* channel = rig->find_channel(role_info(role).channel);
  return channel != nullptr && !channel->constant && channel->signal != RigChannel::Signal::direct;
}

/// Names that say by themselves that the column holds volts or ohms.
bool names_a_signal(std::string_view heading) {
  const std::string name = lowercase(heading);
  const auto holds = [&](std::string_view part) { return name.find(part) != std::string::npos; };
  return holds("shunt") || holds("volt") || holds("resist") || name.starts_with('v') || name.starts_with('r');
}

/// What a column of units is for: "p" from "p unit" or "Units of p". Nothing for any other column.
std::optional<std::string> subject_of_unit_column(const TableColumn& column) {
  if (column.holds_values || !column.filled) return std::nullopt;
  std::string name = lowercase(column.name);
  for (const std::string_view word : {"units of", "unit of", "units", "unit", "einheit"}) {
    if (const std::size_t at = name.find(word); at != std::string::npos)
      return std::string(trim(name.erase(at, word.size())));
  }
  return std::nullopt;
}

/// Whether it names the used column, its quantity, or the quantity whose uncertainty it is.
bool is_about(std::string_view subject, const UsedColumn& used, const Table& table) {
  const auto meanings = meanings_of(subject);
  return (!subject.empty() &&
          equal_ignoring_case(subject, split_heading(table.columns[used.column].name).name)) ||
         (!meanings.empty() &&
          (meanings[0] == used.meaning || role_info(meanings[0].role).uncertainty == used.meaning.role));
}

/// The next column if it holds a suitable unit, else one that is named for the purpose.
std::optional<std::size_t> find_unit_column(const UsedColumn& used, const ColumnMap& map, const Table& table,
                                            const TextRow& first) {
  const Dimension dimension = role_info(used.meaning.role).dimension;
  const auto suits = [&](std::size_t i) {
    return cell_unit(without_brackets(first.cell(i)), dimension).has_value();
  };
  if (suits(used.column + 1)) return used.column + 1;
  std::vector<std::size_t> possible;
  bool unclear = false;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const auto subject = subject_of_unit_column(table.columns[i]);
    if (!subject) continue;
    // "P unit" may be the power's.
    const bool other_kind = is_unit(first.cell(i)) && !suits(i);
    if (!other_kind && is_about(*subject, used, table)) return i;
    if (!suits(i)) continue;
    possible.push_back(i);
    const bool after_unused =
        i > 0 && std::none_of(map.used.begin(), map.used.end(),
                              [&](const UsedColumn& other) { return other.column + 1 == i; });
    unclear = unclear || !subject->empty() || after_unused;
  }
  if (possible.empty()) return std::nullopt;
  if (possible.size() == 1 && !unclear) return possible[0];
  throw InputError(fmt::format("{}: column {} has no unit, and column {} may or may not give it; give {}",
                               table.name, table.label(used.column), table.label(possible[0]),
                               unit_flag(used, "UNIT")));
}

/// A column of units must not contradict the header.
void check_unit_columns(const UsedColumn& used, const Table& table) {
  if (used.chosen || used.signal || role_info(used.meaning.role).is_uncertainty()) return;
  const TextRow first = table.row(0);
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    const auto subject = subject_of_unit_column(table.columns[i]);
    if (!subject || !(subject->empty() ? i == used.column + 1 : is_about(*subject, used, table))) continue;
    const auto unit = cell_unit(without_brackets(first.cell(i)), role_info(used.meaning.role).dimension);
    if (!unit || (unit->scale == used.unit.scale && unit->offset == used.unit.offset)) continue;
    throw InputError(fmt::format("{}: column {} says {}; settle it with {}",
                                 table.where(first.line, used.column), table.label(i),
                                 quoted_cell(first.cell(i)), unit_flag(used, "UNIT")));
  }
}

void read_as_percentage(UsedColumn& used) {
  used.unit = {.scale = 0.01};
  used.relative = true;
}

void resolve_missing_unit(UsedColumn& used, ColumnMap& map, const Table& table, const Rig* rig) {
  const RoleInfo& info = role_info(used.meaning.role);
  const TextRow first = table.row(0);
  const auto number = cell_number(first.cell(used.column));
  if (info.dimension == Dimension::ratio) return;
  if (number && number->unit == "%" && info.is_uncertainty()) read_as_percentage(used);
  if (number && !number->unit.empty()) return;
  used.unit_column = find_unit_column(used, map, table, first);
  if (used.unit_column) return;
  const std::string& name = table.columns[used.column].name;
  const bool usual_name = !meanings_of(name).empty();
  const bool converted = rig_converts(rig, used.meaning.role);
  if (info.signal && (usual_name ? names_a_signal(name) : converted && used.meaning.role != Role::t_hot)) {
    used.signal = true;
    if (!converted || !used.chosen || usual_name) {
      map.notes.push_back(fmt::format("column {} has no unit, so it is read as {}", table.label(used.column),
                                      si_unit(*info.signal)));
      return;
    }
    throw InputError(fmt::format(
        "{}: column {} has no unit, so it is unclear whether --rig should convert it; give {} or {}",
        table.name, table.label(used.column), unit_flag(used, si_unit(*info.signal)),
        unit_flag(used, si_unit(info.dimension))));
  }
  used.assumed_si = true;
  map.notes.push_back(fmt::format("column {} has no unit, so it is read as SI ({})", table.label(used.column),
                                  si_unit(info.dimension)));
}

void resolve_stated_unit(UsedColumn& used, const Table& table) {
  const RoleInfo& info = role_info(used.meaning.role);
  if (const auto unit = cell_unit(used.unit_text, info.dimension)) {
    used.unit = *unit;
  } else if (const auto signal = info.signal ? cell_unit(used.unit_text, *info.signal) : std::nullopt) {
    used.unit = *signal;
    used.signal = true;
  } else if (info.is_uncertainty() && used.unit_text == "%") {
    read_as_percentage(used);
  } else {
    throw InputError(fmt::format("{}: {} is not a unit of {} ({}); give the unit with {}",
                                 table.where(std::max(table.header_line, 1), used.column),
                                 quoted_cell(used.unit_text), dimension_name(info.dimension),
                                 known_units(info.dimension), unit_flag(used, "UNIT")));
  }
  check_unit_columns(used, table);
}

}  // namespace

std::string unit_flag(const UsedColumn& used, std::string_view unit) {
  return fmt::format("--column \"{}={} ({})\"", meaning_key(used.meaning), used.column + 1, unit);
}

void resolve_units(ColumnMap& map, const Table& table, const Rig* rig) {
  for (UsedColumn& clock : map.clocks)
    clock.unit = cell_unit(clock.unit_text, Dimension::time).value_or(Unit());
  for (UsedColumn& used : map.used) {
    const Role role = used.meaning.role;
    if (role_info(role).kind != RoleInfo::Kind::number || role == Role::milliseconds) continue;
    if (role == Role::time && parse_timestamp(table.row(0).cell(used.column))) continue;
    used.unit_text.empty() ? resolve_missing_unit(used, map, table, rig) : resolve_stated_unit(used, table);
    if (!used.relative) used.unit.scale *= used.factor;
    if (used.signal && !rig_converts(rig, role)) {
      throw InputError(fmt::format(
          "{}: column {} holds {}, not {}; give --rig with a rig file whose {} converts it", table.name,
          table.label(used.column), dimension_name(role_info(role).signal.value_or(Dimension::voltage)),
          dimension_name(role_info(role).dimension),
          role == Role::t_hot ? "[heater] calibration"
                              : fmt::format("[channel.{}]", role_info(role).channel)));
    }
    // A voltage is converted too, since the rig may describe a divider in front of the meter.
    used.signal = used.signal || (role == Role::voltage && rig_converts(rig, role));
  }
}

}  // namespace knudsen
