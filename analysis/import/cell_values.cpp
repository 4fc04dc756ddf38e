// A used column's cells, as numbers in SI or as a gas.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/import/columns.hpp"
#include "analysis/import/titles.hpp"
#include "base/error.hpp"

namespace knudsen {
namespace {

double read_flag(const Table& table, const TextRow& row, std::size_t column) {
  if (const auto flag = yes_or_no(row.cell(column))) return *flag ? 1 : 0;
  throw InputError(fmt::format("{}: {} should be 1 or 0, true or false, or yes or no",
                               table.where(row.line, column), quoted_cell(row.cell(column))));
}

/// A unit in the cell or beside it comes before the column's.
Unit unit_in_row(const Table& table, const TextRow& row, const UsedColumn& used, std::string_view spelling) {
  const RoleInfo& info = role_info(used.meaning.role);
  if (used.relative && spelling == "%") return used.unit;
  const Dimension dimension = used.signal ? info.signal.value_or(info.dimension) : info.dimension;
  if (const auto unit = cell_unit(spelling, dimension); unit && !used.relative)
    return {unit->scale * used.factor, unit->offset};
  if (spelling == "%" && info.is_uncertainty()) {
    throw InputError(
        fmt::format("{}: a percentage among absolute uncertainties; if all are percentages, give {}",
                    table.where(row.line, used.column), unit_flag(used, "%")));
  }
  throw InputError(fmt::format("{}: {} is not a unit of {} ({})", table.where(row.line, used.column),
                               quoted_cell(spelling), dimension_name(dimension), known_units(dimension)));
}

/// As for --gas, or in words.
Composition gas_in_cell(std::string_view cell) {
  const NamedGas named =
      std::count(cell.begin(), cell.end(), '=') == std::count(cell.begin(), cell.end(), ',') + 1
          ? NamedGas()
          : gas_in_text(narrow_forms(cell));
  const auto gas = named.plain ? named.composition() : std::nullopt;
  return gas ? *gas : parse_composition(cell);
}

/// False unless `stated` is one gas that has no column.
bool add_balance(std::vector<Component>& fractions, const std::optional<Composition>& stated) {
  if (!stated || stated->size() != 1) return false;
  double balance = 1;
  for (const Component& component : fractions) {
    if (component.species == stated->front().species) return false;
    balance -= component.fraction;
  }
  fractions.push_back({stated->front().species, balance > 1e-9 ? balance : 0});
  return true;
}

}  // namespace

std::vector<Component> read_fractions(const Table& table, const TextRow& row, const ColumnMap& map) {
  std::vector<Component> fractions;
  bool any = false;
  for (const UsedColumn& used : map.used) {
    if (used.meaning.role != Role::fraction) continue;
    const auto fraction = read_cell(table, row, used);
    any = any || fraction;
    fractions.push_back({used.meaning.species, fraction.value_or(0)});
  }
  return any ? fractions : std::vector<Component>();
}

std::optional<CellValue> read_cell_value(const Table& table, const TextRow& row, const UsedColumn& used,
                                         std::string_view carried) {
  const std::string_view cell = row.cell(used.column);
  const auto& struck = table.concealed.struck_cells;
  if (cell.empty() || (!struck.empty() && struck.contains({row.line, used.column}))) return std::nullopt;
  if (role_info(used.meaning.role).kind == RoleInfo::Kind::flag)
    return CellValue{read_flag(table, row, used.column)};
  const auto number = table.number(row, used.column);
  if (is_overload(cell, number)) return CellValue{HUGE_VAL};
  if (!number) {
    throw InputError(fmt::format(
        "{}: {} {}, or give --skip-bad-rows", table.where(row.line, used.column), quoted_cell(cell),
        is_formula(cell)
            ? "is a formula that was never calculated; open the file in a spreadsheet program and save it"
            : "is not a number; correct it"));
  }
  const std::string_view own =
      number->unit.empty() && used.unit_column ? row.cell(*used.unit_column) : number->unit;
  const std::string_view spelling = own.empty() ? carried : own;
  const Unit unit =
      spelling.empty() && !used.unit_column ? used.unit : unit_in_row(table, row, used, spelling);
  return CellValue{unit.to_si(number->value), number->u * unit.scale, number->value, own};
}

std::optional<double> read_cell(const Table& table, const TextRow& row, const UsedColumn& used) {
  const auto cell = read_cell_value(table, row, used);
  return cell ? std::optional(cell->value) : std::nullopt;
}

Composition read_composition(const Table& table, const TextRow& row, const ColumnMap& map,
                             const std::optional<Composition>& stated,
                             const std::vector<Component>* levelled) {
  const UsedColumn* named = map.find(Role::gas);
  std::vector<Component> fractions = levelled != nullptr ? *levelled : read_fractions(table, row, map);
  const auto as_stated = [&](const Component& part) {
    return std::abs(part.fraction - fraction_of(*stated, *part.species)) <
           (levelled != nullptr ? 0.01 : 1e-3);
  };
  if (stated && stated->size() > 1 && !fractions.empty() &&
      (levelled != nullptr || fractions.size() < stated->size()) &&
      std::all_of(fractions.begin(), fractions.end(), as_stated))
    return *stated;
  if (fractions.empty() && (named == nullptr || row.cell(named->column).empty())) return {};
  const std::size_t column =
      fractions.empty() || !map.has(Role::fraction) ? named->column : map.find(Role::fraction)->column;
  try {
    const bool balanced = !fractions.empty() && map.has(Role::fraction) && add_balance(fractions, stated);
    Composition gas =
        fractions.empty() ? gas_in_cell(row.cell(column)) : checked_composition(std::move(fractions));
    if (!stated || balanced || same_composition(gas, *stated, 1e-3)) return gas;
    throw InputError(fmt::format("the file says {}, but --gas says {}; leave out --gas",
                                 format_composition(gas), format_composition(*stated)));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", table.where(row.line, column), error.what()));
  }
}

}  // namespace knudsen
