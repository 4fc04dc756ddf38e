// Which column of a table holds what, and how its cells become SI.
#pragma once

#include "analysis/import/options.hpp"
#include "analysis/import/roles.hpp"
#include "tables/read/table.hpp"

namespace knudsen {

struct Rig;

struct UsedColumn {
  Meaning meaning;
  std::size_t column = 0;
  std::string unit_text;  // empty where SI is assumed
  bool chosen = false;    // with --column
  Unit unit;
  bool signal = false;                     // volts or ohms, which the rig file converts
  bool relative = false;                   // an uncertainty in %
  std::optional<std::size_t> unit_column;  // each row names its unit there
};

struct ColumnMap {
  std::vector<UsedColumn> used;
  std::vector<std::string> notes;

  /// Null if the table has none.
  [[nodiscard]] const UsedColumn* find(Role role) const;
  [[nodiscard]] bool has(Role role) const { return find(role) != nullptr; }
  void drop(std::initializer_list<Role> roles);
};

/// From the name, else from the units row.
const std::string& column_unit(const TableColumn& column, const Heading& heading);

/// For the table reader: the usual names, those given with --column, and the rig's inputs.
NameTest column_name_test(const TableOptions& options, const Rig* rig = nullptr);

/// By --column first, then by name. Throws InputError if two columns could hold the same thing.
ColumnMap map_columns(const Table& table, const TableOptions& options, const Rig* rig = nullptr);

/// Throws InputError for a unit that does not suit its column, and notes where SI is assumed.
void resolve_units(ColumnMap& map, const Table& table, const Rig* rig = nullptr);

/// Throws the InputError for a table that lacks `what`, listing the columns that it has.
[[noreturn]] void throw_missing_column(const Table& table, std::string_view what, std::string_view key);

/// A number in SI (for a signal, in V or Ω), or a flag as 0 or 1. Nothing if the cell is empty, and
/// infinity for an overload. Throws InputError for anything else.
std::optional<double> read_cell(const Table& table, const TextRow& row, const UsedColumn& used);

/// From a gas column or the fractions' columns; empty if those cells are. `stated` is --gas: it
/// must agree with them, or be the one gas that makes up the balance.
Composition read_composition(const Table& table, const TextRow& row, const ColumnMap& map,
                             const std::optional<Composition>& stated = std::nullopt);

}  // namespace knudsen
