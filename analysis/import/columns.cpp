#include "analysis/import/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "analysis/import/titles.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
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
        "u_q, voltage, current, power, baseline, t_hot, t_cold, time, gas, x_GAS, repeat, run and alpha",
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

class ColumnMapper {
 public:
  ColumnMapper(const Table& table, const std::vector<NamedColumn>& names)
      : table_(table), names_(names), first_row_(table.row(0)) {}

  [[nodiscard]] const std::vector<Meaning>& decided() const { return decided_; }
  [[nodiscard]] const std::vector<UsedColumn>& used() const { return map_.used; }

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
    map_.used.push_back(wanted.unit.empty() ? used_column(choice.meaning, *column)
                                            : UsedColumn{choice.meaning, *column, wanted.unit});
    map_.used.back().chosen = true;
    map_.used.back().inferred = false;
  }

  ColumnMap finish(const ColumnBlock& block) {
    map_.title = block.title;
    std::vector<std::pair<Meaning, std::vector<std::size_t>>> claims;
    for (std::size_t column = 0; column < names_.size(); ++column) {
      const auto meaning = meaning_of(column);
      if (!block.columns[column] || !meaning || is_taken(column) || is_decided(*meaning)) continue;
      auto claim =
          std::find_if(claims.begin(), claims.end(), [&](const auto& own) { return own.first == *meaning; });
      (claim == claims.end() ? claims.emplace_back(*meaning, 0) : *claim).second.push_back(column);
    }
    for (const auto& [meaning, columns] : claims)
      meaning.role == Role::time ? add_clocks(columns) : add_best(meaning, columns);
    drop_needless_inferences();
    for (std::size_t column = 1; column < names_.size(); ++column) {
      if (block.columns[column] && !is_taken(column) && table_.columns[column].holds_values &&
          is_bare_uncertainty(names_[column].heading.name))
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
      for (std::size_t i = 0; i < names_.size(); ++i) {
        const std::string& own = pass % 2 == 0 ? table_.columns[i].name : names_[i].heading.name;
        if (pass < 2 ? own == name : equal_ignoring_case(own, name)) found.push_back(i);
      }
      if (found.size() == 1) return found[0];
      if (found.empty()) continue;
      throw InputError(fmt::format("--column: columns {} and {} of {} are both called {}; give the number",
                                   found[0] + 1, found[1] + 1, table_.name, quoted_cell(name)));
    }
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (name == std::to_string(i + 1)) return i;
    }
    return std::nullopt;
  }

  /// Throws if the header and the units row disagree.
  [[nodiscard]] UsedColumn used_column(const Meaning& meaning, std::size_t column) const {
    const NamedColumn& named = names_[column];
    const RoleInfo& info = role_info(meaning.role);
    const auto in_name = cell_unit(named.heading.unit, info.dimension);
    const auto in_row = cell_unit(table_.columns[column].unit, info.dimension);
    if (in_name && in_row && named.factor.empty() &&
        (in_name->scale != in_row->scale || in_name->offset != in_row->offset)) {
      throw InputError(fmt::format("{}: the units row says {}; settle it with --column \"{}={} (UNIT)\"",
                                   table_.where(table_.units_line, column),
                                   quoted_cell(table_.columns[column].unit), info.key, column + 1));
    }
    return {.meaning = meaning,
            .column = column,
            .unit_text = named.heading.unit,
            .inferred = !named.usual,
            .factor = scale_factor(named.factor).value_or(1)};
  }

  [[nodiscard]] std::optional<Meaning> meaning_of(std::size_t column) const {
    const NamedColumn& named = names_[column];
    if (named.heading.name == "P" && named.heading.unit.empty() && is_decided({Role::p}))
      return Meaning{Role::power};
    return named.meaning;
  }

  /// Loggers often give the time twice. Elapsed time is better than a clock, and a clock than a date.
  [[nodiscard]] int time_merit(std::size_t column) const {
    if (const auto stamp = parse_timestamp(first_row_.cell(column))) return stamp->clock ? 1 : 0;
    return cell_number(first_row_.cell(column)) ? 2 : 0;
  }

  /// A column with an unusual name is a clock only if it runs one way.
  [[nodiscard]] bool is_clock(std::size_t column) const {
    if (names_[column].usual || time_merit(column) == 1) return true;
    std::array<int, 2> steps{};
    double last = NAN;
    for (std::size_t i = 0; i < std::min<std::size_t>(table_.rows.size(), 40); ++i) {
      const double time = number_or_nan(table_.row(i).cell(column));
      steps[0] += time > last ? 1 : 0;
      steps[1] += time < last ? 1 : 0;
      last = time;
    }
    return std::min(steps[0], steps[1]) <= 1 && std::max(steps[0], steps[1]) > 10;
  }

  void add_clocks(std::vector<std::size_t> columns) {
    std::erase_if(columns, [&](std::size_t column) { return !is_clock(column); });
    if (columns.empty()) return;
    const auto merit = [&](std::size_t i) {
      return std::tuple(time_merit(i) > 0, names_[i].usual, time_merit(i));
    };
    const std::size_t best = *std::max_element(
        columns.begin(), columns.end(), [&](std::size_t a, std::size_t b) { return merit(a) < merit(b); });
    map_.used.push_back(used_column({Role::time}, best));
    for (const std::size_t column : columns) {
      if (column > best && time_merit(column) == time_merit(best))
        map_.clocks.push_back(used_column({Role::time}, column));
    }
  }

  /// Unusual names that tie leave the role empty.
  void add_best(const Meaning& meaning, std::vector<std::size_t> columns) {
    const auto rank = [&](std::size_t i) {
      const std::string& unit = names_[i].heading.unit;
      return std::tuple(names_[i].standing, names_[i].usual, unit.empty() || unit_suits(meaning.role, unit));
    };
    std::stable_sort(columns.begin(), columns.end(),
                     [&](std::size_t a, std::size_t b) { return rank(a) > rank(b); });
    const NamedColumn& best = names_[columns[0]];
    if (columns.size() > 1 && rank(columns[0]) == rank(columns[1])) {
      if (!best.usual) return;
      throw InputError(
          fmt::format("{0}: both column {1} and column {2} could be {3}; choose with --column {3}={4} or "
                      "--column {3}={5}",
                      table_.name, table_.label(columns[0]), table_.label(columns[1]), meaning_key(meaning),
                      columns[0] + 1, columns[1] + 1));
    }
    const bool only_choice = columns.size() == 1 && is_p_or_q(meaning.role) && !best.heading.unit.empty();
    if (best.standing == Standing::derived && !only_choice) return;
    map_.used.push_back(used_column(meaning, columns[0]));
    // It is no guess where a usual name shows that the table has this quantity.
    if (std::any_of(columns.begin(), columns.end(), [&](std::size_t i) { return names_[i].usual; }))
      map_.used.back().inferred = false;
  }

  /// An unusual name counts where the table would be of no use without it. An uncertainty must bear
  /// the label of its quantity.
  void drop_needless_inferences() {
    using enum Role;
    const auto sure = [&](Role role) { return map_.has(role) && !map_.has_inferred(role); };
    const auto drop_inferred = [&](std::initializer_list<Role> roles) {
      for (const Role role : roles) {
        if (!sure(role)) map_.drop({role});
      }
    };
    if (sure(power) || sure(voltage)) drop_inferred({q});
    if (sure(power) || map_.has(q)) drop_inferred({voltage, current});
    if (map_.has(q) || (map_.has(voltage) && map_.has(current))) drop_inferred({power});
    drop_inferred({baseline});
    for (const Role role : {t_hot, t_cold}) {
      if (map_.has(role) && names_[map_.find(role)->column].standing == Standing::faint)
        drop_inferred({role});
    }
    for (const Role role : measured_roles) {
      const Role of_it = role_info(role).uncertainty.value_or(role);
      if (map_.has(of_it) &&
          (!map_.has(role) || names_[map_.find(role)->column].label.empty() ||
           names_[map_.find(role)->column].label != names_[map_.find(of_it)->column].label))
        drop_inferred({of_it});
    }
  }

  /// It belongs to the column before it, and has that column's unit unless it states its own.
  void add_bare_uncertainty(std::size_t column) {
    const auto owner = std::find_if(map_.used.begin(), map_.used.end(),
                                    [&](const UsedColumn& used) { return used.column + 1 == column; });
    std::optional<Role> role;
    if (owner != map_.used.end()) role = role_info(owner->meaning.role).uncertainty;
    if (role && is_decided({*role})) return;
    const std::string& unit = names_[column].heading.unit;
    if (!role || map_.has(*role) || (!unit.empty() && !unit_suits(*role, unit))) {
      map_.notes.push_back(
          fmt::format("column {} is not used; if it is an uncertainty, say of what, as in --column u_q={}",
                      table_.label(column), column + 1));
      return;
    }
    map_.notes.push_back(fmt::format("column {} is taken as the standard uncertainty of column {}",
                                     table_.label(column), table_.label(column - 1)));
    const bool inherits = unit.empty() && !first_row_.cell(column).ends_with('%');
    map_.used.push_back({.meaning = {*role},
                         .column = column,
                         .unit_text = inherits ? owner->unit_text : unit,
                         .factor = inherits ? owner->factor : 1});
  }

  const Table& table_;
  const std::vector<NamedColumn>& names_;
  TextRow first_row_;
  std::vector<Meaning> decided_;  // by --column
  ColumnMap map_;
};

}  // namespace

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

Vocabulary table_vocabulary(const TableOptions& options, const Rig* rig) {
  std::vector<std::string> chosen;
  chosen.reserve(options.columns.size());
  for (const std::string& text : options.columns)
    chosen.push_back(split_target(parse_column_choice(text).target).name);
  const auto is_name = [chosen, rig](std::string_view cell) {
    if (cell.empty() || cell_number(cell)) return false;
    const auto is_chosen = [&](const auto& wanted) {
      return equal_ignoring_case(wanted, split_heading(narrow_forms(cell)).name);
    };
    return names_quantity(cell, rig) || std::any_of(chosen.begin(), chosen.end(), is_chosen);
  };
  // "q He" and "x_He" name a column. A bare "He" may be either.
  return {is_name, [](std::string_view text) {
            const bool one_name =
                text.find_first_of(",;=\t") == std::string_view::npos && names_quantity(text, nullptr);
            return (!one_name || title_words(text).size() == 1 || text.ends_with('%')) &&
                   is_block_title(narrow_forms(text));
          }};
}

ColumnPlan map_columns(const Table& table, const TableOptions& options, const Rig* rig) {
  ColumnPlan plan{.names = name_columns(table, rig)};
  ColumnMapper chooser(table, plan.names);
  for (const std::string& text : options.columns) chooser.choose(parse_column_choice(text));
  plan.decided = chooser.decided();
  std::vector<ColumnBlock> blocks = find_column_blocks(table, plan);
  // A chosen column picks out the blocks that have it.
  const auto lacks_choice = [&](const ColumnBlock& block) {
    return std::any_of(chooser.used().begin(), chooser.used().end(), [&](const UsedColumn& used) {
      return !block.columns[used.column] ||
             (is_measured(used.meaning.role) && plan.names[used.column].meaning != used.meaning);
    });
  };
  std::erase_if(blocks, lacks_choice);
  if (blocks.empty()) blocks.push_back({std::vector<bool>(table.columns.size(), true)});
  for (const ColumnBlock& block : blocks) plan.blocks.push_back(ColumnMapper(chooser).finish(block));
  return plan;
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
  throw InputError(
      fmt::format("{}, line {}: no {} among {}; choose one with --column {}=NAME{}", table.name,
                  table.header_line, what, join(names, ", "), key,
                  !mentions_factor(join(names, ""))
                      ? ""
                      : ", and put any scale factor before the unit, as in \"p=1 (1e-3 mbar)\""));
}

}  // namespace knudsen
