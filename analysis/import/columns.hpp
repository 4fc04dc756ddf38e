// Which column of a table holds what, and how its cells become SI.
#pragma once

#include "analysis/import/column_names.hpp"
#include "analysis/import/options.hpp"

namespace knudsen {

struct UsedColumn {
  Meaning meaning;
  std::size_t column = 0;
  std::string unit_text;  // empty where SI is assumed
  bool chosen = false;    // with --column
  Unit unit;
  bool signal = false;                     // volts or ohms, which the rig file converts
  bool relative = false;                   // an uncertainty in %
  std::optional<std::size_t> unit_column;  // each row names its unit there
  bool inferred = false;                   // its name is not a usual one, so any other source comes first
  double factor = 1;                       // stated apart from the unit
  bool assumed_si = false;
};

/// The columns of one block.
struct ColumnMap {
  std::vector<UsedColumn> used;
  std::vector<UsedColumn> clocks;  // further ones, each for the columns to its right
  std::string title;               // what tells it from the blocks beside it
  std::string run;                 // blocks that differ in this are separate runs
  Composition gas;                 // from its title
  std::vector<std::string> notes;

  /// Null if the table has none.
  [[nodiscard]] const UsedColumn* find(Role role) const;
  [[nodiscard]] bool has(Role role) const { return find(role) != nullptr; }
  [[nodiscard]] bool has_chosen(Role role) const { return has(role) && find(role)->chosen; }
  [[nodiscard]] bool has_inferred(Role role) const { return has(role) && find(role)->inferred; }
  /// No other table has this column.
  [[nodiscard]] bool is_export() const { return has(Role::reference_geometry); }
  void drop(std::initializer_list<Role> roles);
};

/// What becomes of each column of a table.
struct ColumnPlan {
  std::vector<NamedColumn> names;
  std::vector<ColumnMap> blocks;     // side by side; never empty
  std::vector<Meaning> decided;      // by --column
  std::set<int> title_lines;         // that hold the blocks' titles
  std::vector<std::string> reasons;  // by column, why it is not used
  std::vector<TextLine> remarks;     // from the columns of text that are not used
  std::vector<std::string> warnings;
};

/// For the table reader: the usual names, those given with --column, and the rig's inputs.
Vocabulary table_vocabulary(const TableOptions& options, const Rig* rig = nullptr);

/// By --column first, then by name. Throws InputError if two columns have the same claim to a role.
ColumnPlan map_columns(const Table& table, const TableOptions& options, const Rig* rig = nullptr);

struct ColumnBlock {
  std::vector<bool> columns;  // which belong to it, alone or with others
  std::string title;
};

/// One block for each column of q, or of what stands for it. Also sets the plan's title lines.
std::vector<ColumnBlock> find_column_blocks(const Table& table, ColumnPlan& plan);

/// Gives each unused column its reason, with a warning if it might have been used.
void account_for_columns(const Table& table, ColumnPlan& plan);

/// The flag that gives the column this unit.
std::string unit_flag(const UsedColumn& used, std::string_view unit);

/// Throws InputError for a unit that does not suit its column, and notes where SI is assumed.
void resolve_units(ColumnMap& map, const Table& table, const Rig* rig = nullptr);

/// Throws the InputError for a table that lacks `what`, listing the columns that it has.
[[noreturn]] void throw_missing_column(const Table& table, std::string_view what, std::string_view key);

struct CellValue {
  double value = 0;       // in SI; for a signal, in V or Ω
  double u = 0;           // if the cell gives it
  double written = 0;     // the number as it stands
  std::string_view unit;  // if the cell or its row names one
};

/// `carried` is the unit of a cell that names none, if it is not the column's.
std::optional<CellValue> read_cell_value(const Table& table, const TextRow& row, const UsedColumn& used,
                                         std::string_view carried = {});

/// A number in SI (for a signal, in V or Ω), or a flag as 0 or 1. Nothing if the cell is empty or struck out,
/// and infinity for an overload. Throws InputError for anything else.
std::optional<double> read_cell(const Table& table, const TextRow& row, const UsedColumn& used);

/// From a gas column or the fractions' columns; empty if those cells are. `stated` is --gas: it
/// must agree with them, or be the one gas that makes up the balance. `levelled` stands for fractions
/// that jitter.
Composition read_composition(const Table& table, const TextRow& row, const ColumnMap& map,
                             const std::optional<Composition>& stated = std::nullopt,
                             const std::vector<Component>* levelled = nullptr);
/// Empty if all those cells are.
std::vector<Component> read_fractions(const Table& table, const TextRow& row, const ColumnMap& map);

}  // namespace knudsen
