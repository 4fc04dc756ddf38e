#include "analysis/import/columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "model/rig.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

constexpr std::string_view no_column = "none";

struct ColumnChoice {
  Meaning meaning;
  std::string target;  // a name or a number, perhaps with a unit
};

ColumnChoice parse_column_choice(std::string_view text) {
  const std::size_t equals = text.find('=');
  const std::string_view key = trim(text.substr(0, equals));
  const auto meanings = meanings_of(key);
  if (equals == std::string_view::npos || meanings.empty() || trim(text.substr(equals + 1)).empty()) {
    throw InputError(fmt::format(
        "--column: \"{}\" should be KEY=NAME or KEY=NUMBER, as in \"p=CH4 (mTorr)\"; the keys are p, q, u_p, "
        "u_q, "
        "voltage, current, power, baseline, t_hot, t_cold, time, gas, x_GAS, repeat, run and alpha",
        printable(text)));
  }
  return {meanings.front(), narrow_forms(trim(text.substr(equals + 1)))};
}

/// "CH4 (mTorr)", "3:mTorr" and "3 mTorr": any name will do here, not only a usual one.
Heading split_target(std::string_view target) {
  if (Heading heading = split_heading(target); !heading.unit.empty()) return heading;
  for (std::size_t at = 0; (at = target.find_first_of(" :,", at + 1)) != std::string_view::npos;) {
    const std::string_view unit = trim(target.substr(at + 1));
    if (is_unit(unit)) return {std::string(trim(target.substr(0, at))), std::string(unit)};
  }
  return {std::string(target)};
}

/// Loggers name a column for its input: "101", "CH101" or "101 <Baratron>".
std::optional<Role> role_by_input(std::string_view name, const Rig* rig) {
  if (rig == nullptr) return std::nullopt;
  if (lowercase(name).starts_with("ch")) name.remove_prefix(2);
  const std::string_view input = trim(name.substr(0, name.find('<')));
  for (const Role role : {Role::p, Role::voltage, Role::current, Role::t_cold}) {
    const RigChannel* channel = rig->find_channel(role_info(role).channel);
    if (channel != nullptr && !input.empty() && channel->input == input) return role;
  }
  return std::nullopt;
}

bool unit_suits(Role role, std::string_view unit) {
  const RoleInfo& info = role_info(role);
  return find_unit(unit, info.dimension) || (info.signal && find_unit(unit, *info.signal)) ||
         (info.key.starts_with("u_") && unit == "%");
}

/// As in "p x1000" or "q*1e3".
bool mentions_factor(std::string_view name) {
  return name.find("10") != std::string_view::npos || lowercase(name).find("1e") != std::string::npos;
}

class ColumnMapper {
 public:
  ColumnMapper(const Table& table, const Rig* rig) : table_(table), rig_(rig) {
    table.read(table.rows.front(), first_row_);
    for (const TableColumn& column : table.columns) headings_.push_back(split_heading(column.name));
  }

  void choose(const ColumnChoice& choice) {
    if (is_decided(choice.meaning))
      throw InputError(fmt::format("--column: {} is given twice", meaning_key(choice.meaning)));
    decided_.push_back(choice.meaning);
    if (choice.target == no_column) return;
    Heading wanted{choice.target};
    auto column = find_column(wanted.name);
    if (!column) column = find_column((wanted = split_target(choice.target)).name);
    if (!column)
      throw_missing_column(table_, fmt::format("column {}", quoted_cell(wanted.name)),
                           meaning_key(choice.meaning));
    if (is_taken(*column))
      throw InputError(fmt::format("--column: column {} is chosen twice", table_.label(*column)));
    map_.used.push_back({choice.meaning, *column,
                         wanted.unit.empty() ? unit_of(*column, choice.meaning.role) : wanted.unit, true});
  }

  ColumnMap finish() {
    for (std::size_t column = 0; column < headings_.size(); ++column) {
      if (is_taken(column)) continue;
      if (const auto meaning = meaning_of(column); meaning && !is_decided(*meaning)) add(*meaning, column);
    }
    for (const Role role : {Role::p, Role::q}) add_by_unit(role);
    for (std::size_t column = 1; column < headings_.size(); ++column) {
      if (!is_taken(column) && table_.columns[column].holds_values &&
          is_bare_uncertainty(headings_[column].name))
        add_bare_uncertainty(column);
    }
    return std::move(map_);
  }

 private:
  [[nodiscard]] bool is_decided(const Meaning& meaning) const {
    return std::find(decided_.begin(), decided_.end(), meaning) != decided_.end();
  }

  [[nodiscard]] bool is_taken(std::size_t column) const {
    return std::any_of(map_.used.begin(), map_.used.end(),
                       [&](const UsedColumn& used) { return used.column == column; });
  }

  /// By its exact name, then in any case, then without its unit, then by its number.
  [[nodiscard]] std::optional<std::size_t> find_column(std::string_view name) const {
    for (int pass = 0; pass < 4; ++pass) {
      std::vector<std::size_t> found;
      for (std::size_t i = 0; i < headings_.size(); ++i) {
        const std::string& own = pass % 2 == 0 ? table_.columns[i].name : headings_[i].name;
        if (pass < 2 ? own == name : equal_ignoring_case(own, name)) found.push_back(i);
      }
      if (found.size() == 1) return found[0];
      if (found.empty()) continue;
      throw InputError(fmt::format("--column: columns {} and {} of {} are both called {}; give the number",
                                   found[0] + 1, found[1] + 1, table_.name, quoted_cell(name)));
    }
    for (std::size_t i = 0; i < headings_.size(); ++i) {
      if (name == std::to_string(i + 1)) return i;
    }
    return std::nullopt;
  }

  [[nodiscard]] const std::string& unit_of(std::size_t column) const {
    return column_unit(table_.columns[column], headings_[column]);
  }

  /// The same, but throws if the header and the units row disagree.
  [[nodiscard]] const std::string& unit_of(std::size_t column, Role role) const {
    const auto in_name = find_unit(headings_[column].unit, role_info(role).dimension);
    const auto in_row = find_unit(table_.columns[column].unit, role_info(role).dimension);
    if (in_name && in_row && (in_name->scale != in_row->scale || in_name->offset != in_row->offset)) {
      throw InputError(fmt::format("{}: the units row says {}; settle it with --column \"{}={} (UNIT)\"",
                                   table_.where(table_.units_line, column),
                                   quoted_cell(table_.columns[column].unit), role_info(role).key,
                                   column + 1));
    }
    return unit_of(column);
  }

  [[nodiscard]] bool has_other_pressure(std::size_t column) const {
    for (std::size_t i = 0; i < headings_.size(); ++i) {
      const auto meanings = meanings_of(headings_[i].name);
      if (i == column || meanings.empty()) continue;
      if (find_unit(unit_of(i), Dimension::pressure)
              ? meanings.back().role == Role::p || meanings[0].role == Role::p
              : headings_[i].name != "P" && meanings[0].role == Role::p)
        return true;
    }
    return is_decided({Role::p});
  }

  [[nodiscard]] std::optional<Meaning> meaning_of(std::size_t column) const {
    const std::string& name = headings_[column].name;
    const std::string& unit = unit_of(column);
    if (const auto role = role_by_input(name, rig_)) return Meaning{*role};
    const auto meanings = meanings_of(name);
    if (meanings.empty() || (name == "T" && !find_unit(unit, Dimension::time))) return std::nullopt;
    if (name == "P" && unit.empty() && has_other_pressure(column)) return Meaning{Role::power};
    if (meanings[0].role == Role::fraction && find_unit(unit, Dimension::flow))
      return Meaning{Role::flow, meanings[0].species};
    for (const Meaning& meaning : meanings) {
      if (unit_suits(meaning.role, unit)) return meaning;
    }
    // One letter with a unit of another kind is another quantity: Q (sccm), t (°C). So is He (Pa).
    if ((name.size() == 1 || meanings[0].role == Role::fraction) && is_unit(unit)) return std::nullopt;
    return meanings[0];
  }

  /// Loggers often give the time twice. Elapsed time is better than a clock, and a clock than a date.
  [[nodiscard]] int time_merit(std::size_t column) const {
    if (const auto stamp = parse_timestamp(first_row_.cell(column))) return stamp->clock ? 1 : 0;
    return cell_number(first_row_.cell(column)) ? 2 : 0;
  }

  void add(const Meaning& meaning, std::size_t column) {
    const UsedColumn used{meaning, column, unit_of(column, meaning.role)};
    const auto other_column = std::find_if(map_.used.begin(), map_.used.end(),
                                           [&](const auto& other) { return other.meaning == meaning; });
    if (other_column == map_.used.end()) {
      map_.used.push_back(used);
    } else if (meaning.role != Role::time) {
      throw InputError(
          fmt::format("{0}: both column {1} and column {2} could be {3}; choose with --column {3}={4} or "
                      "--column {3}={5}",
                      table_.name, table_.label(other_column->column), table_.label(column),
                      meaning_key(meaning), other_column->column + 1, column + 1));
    } else if (time_merit(column) > time_merit(other_column->column)) {
      *other_column = used;
    }
  }

  /// An unusual name will do if its unit leaves no choice.
  void add_by_unit(Role role) {
    const bool raw = map_.has(Role::power) || map_.has(Role::voltage);
    if (map_.has(role) || is_decided({role}) || (role == Role::q && raw)) return;
    std::vector<std::size_t> found;
    for (std::size_t column = 0; column < headings_.size(); ++column) {
      if (is_bare_uncertainty(headings_[column].name)) continue;
      if (!is_taken(column) && find_unit(unit_of(column), role_info(role).dimension)) found.push_back(column);
    }
    if (found.size() != 1 || mentions_factor(headings_[found[0]].name)) return;
    add({role}, found[0]);
    map_.notes.push_back(
        fmt::format("column {} is taken as {}, from its unit", table_.label(found[0]), role_info(role).key));
  }

  /// It belongs to the column before it, and has that column's unit unless it states its own.
  void add_bare_uncertainty(std::size_t column) {
    const auto owner = std::find_if(map_.used.begin(), map_.used.end(),
                                    [&](const UsedColumn& used) { return used.column + 1 == column; });
    std::optional<Role> role;
    if (owner != map_.used.end()) role = role_info(owner->meaning.role).uncertainty;
    if (role && is_decided({*role})) return;
    const std::string& unit = unit_of(column);
    if (!role || map_.has(*role) || (!unit.empty() && !unit_suits(*role, unit))) {
      map_.notes.push_back(
          fmt::format("column {} is not used; if it is an uncertainty, say of what, as in --column u_q={}",
                      table_.label(column), column + 1));
      return;
    }
    map_.notes.push_back(fmt::format("column {} is taken as the standard uncertainty of column {}",
                                     table_.label(column), table_.label(column - 1)));
    const bool inherits = unit.empty() && !first_row_.cell(column).ends_with('%');
    map_.used.push_back({{*role}, column, inherits ? owner->unit_text : unit});
  }

  const Table& table_;
  const Rig* rig_;
  TextRow first_row_;
  std::vector<Heading> headings_;
  std::vector<Meaning> decided_;  // by --column
  ColumnMap map_;
};

}  // namespace

const std::string& column_unit(const TableColumn& column, const Heading& heading) {
  // Brackets may hold a remark, as in "Gauge (inlet)"; one with a digit could be a scale, and is not passed
  // over.
  const bool remark = !column.unit.empty() && !is_unit(heading.unit) &&
                      heading.unit.find_first_of("0123456789") == std::string::npos;
  return heading.unit.empty() || remark ? column.unit : heading.unit;
}

const UsedColumn* ColumnMap::find(Role role) const {
  const auto found = std::find_if(used.begin(), used.end(),
                                  [&](const UsedColumn& column) { return column.meaning.role == role; });
  return found == used.end() ? nullptr : &*found;
}

void ColumnMap::drop(std::initializer_list<Role> roles) {
  std::erase_if(used, [&](const UsedColumn& column) {
    return std::find(roles.begin(), roles.end(), column.meaning.role) != roles.end();
  });
}

NameTest column_name_test(const TableOptions& options, const Rig* rig) {
  std::vector<std::string> chosen;
  for (const std::string& text : options.columns)
    chosen.push_back(split_target(parse_column_choice(text).target).name);
  return [chosen, rig](std::string_view cell) {
    const std::string name = split_heading(narrow_forms(cell)).name;
    if (cell_number(cell)) return false;
    return !meanings_of(name).empty() || role_by_input(name, rig) ||
           std::any_of(chosen.begin(), chosen.end(),
                       [&](const auto& wanted) { return equal_ignoring_case(wanted, name); });
  };
}

ColumnMap map_columns(const Table& table, const TableOptions& options, const Rig* rig) {
  ColumnMapper mapper(table, rig);
  for (const std::string& text : options.columns) mapper.choose(parse_column_choice(text));
  return mapper.finish();
}

void throw_missing_column(const Table& table, std::string_view what, std::string_view key) {
  if (table.header_line == 0) {
    throw InputError(fmt::format(
        "{}: no header names the columns; choose them by number, as in --column {}=1", table.name, key));
  }
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < table.columns.size() && names.size() <= most_listed; ++i) {
    if (!table.columns[i].name.empty()) names.push_back(names.size() < most_listed ? table.label(i) : "...");
  }
  throw InputError(fmt::format("{}, line {}: no {} among {}; choose one with --column {}=NAME", table.name,
                               table.header_line, what, join(names, ", "), key));
}

}  // namespace knudsen
