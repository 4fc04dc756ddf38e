// A table's used columns as numbers, with its rows sorted into runs. The text can then be let go.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>

#include "analysis/import/columns.hpp"
#include "analysis/import/import.hpp"
#include "model/setup/setup.hpp"

namespace knudsen {

struct RowGroup {
  Run run;      // under that Setup
  Setup setup;  // what the file says of itself, changed by the options
  std::vector<std::uint32_t> rows;
};

/// A clock that stands between used columns, and so may time those to its right.
struct SecondClock {
  std::string label;
  std::vector<double> times;  // by row
  std::vector<Role> roles;
};

struct Readings {
  std::string file;
  std::vector<int> lines;
  /// In SI, by role and row; NaN for an empty cell or an overload. A role without a column is empty.
  std::array<std::vector<double>, role_count> numbers;
  std::map<std::string, std::vector<double>> flows;  // by channel
  std::vector<RowGroup> groups;
  std::vector<SecondClock> clocks;
  // By row:
  std::map<std::uint32_t, std::string> exclusion_reasons;
  std::map<std::uint32_t, Composition> measured_gas;
  std::map<std::uint32_t, std::string> window_labels;  // where the label changes
  std::vector<int> repeated_headers;

  [[nodiscard]] const std::vector<double>& column(Role role) const {
    return numbers.at(static_cast<std::size_t>(role));
  }
  std::vector<double>& column(Role role) { return numbers.at(static_cast<std::size_t>(role)); }
  [[nodiscard]] bool has(Role role) const { return !column(role).empty(); }
  [[nodiscard]] std::optional<double> at(Role role, std::size_t row) const {
    return has(role) && !std::isnan(column(role)[row]) ? std::optional(column(role)[row]) : std::nullopt;
  }
  // No other table has these columns.
  [[nodiscard]] bool are_exported_points() const { return has(Role::transpiration); }
  [[nodiscard]] bool are_exported_samples() const { return has(Role::segment); }
  /// A count or an index; nothing if the cell holds anything else.
  [[nodiscard]] std::optional<int> whole(Role role, std::size_t row) const;
  /// Of all rows, or of a group's.
  [[nodiscard]] double top_pressure() const;
  [[nodiscard]] double top_pressure(const RowGroup& group) const;
  /// What answers to the pressure: q, or else the heater's power. NaN if the row lacks it.
  [[nodiscard]] double heat(std::size_t row) const;
  [[nodiscard]] std::string exclusion_reason(std::uint32_t row) const;
  /// "run7.csv, line 41"
  [[nodiscard]] std::string where(std::size_t row) const;
};

/// What is known before the rows are read.
struct ImportContext {
  const ImportOptions& options;
  std::optional<Rig> rig;
  std::optional<double> interval;            // s between rows, where no column gives the time
  Import result;                             // gathers the notes and warnings
  std::map<int, Composition> gas_from_line;  // as titles state it

  [[nodiscard]] const Rig* given_rig() const { return rig ? &*rig : nullptr; }
  /// From the block's title, the title above the line, or --gas; empty if none gives it.
  [[nodiscard]] const Composition& gas_at(int line, const ColumnMap& block) const;
};

std::string overload_warning(const Table& table, std::size_t column);

/// Block after block.
Readings take_readings(const Table& table, const std::vector<ColumnMap>& blocks, ImportContext& context);

/// Rather than a point or a sample.
bool describes_run(Role role);

/// The runs that all blocks have made so far.
struct RunKeys {
  std::map<std::string, std::size_t> group_of_key;
  std::map<std::string, int> repeats_of_gas;
};

/// Measured fractions that wander about one value, as against those that were set apart on purpose.
struct LevelledFractions {
  std::vector<std::vector<Component>> means;
  std::map<int, std::size_t> mean_from_line;  // past the last mean where a row's own fractions stand
};
LevelledFractions level_fractions(const Table& table, const ColumnMap& map, std::vector<std::string>& notes);

/// Sorts rows into runs by gas, repeat, run, surface and geometry. An empty cell means "as above".
class RowGrouper {
 public:
  RowGrouper(const Table& table, const ColumnMap& map, RunKeys& keys, ImportContext& context);

  /// The index of the row's group, which is added to `groups` if it is new. Rows without a gas make a group
  /// too.
  std::size_t place(const TextRow& row, std::vector<RowGroup>& groups);
  /// For a row without readings, which may still name the run of those below.
  void pass(const TextRow& row);

 private:
  [[nodiscard]] std::string_view text(Role role) const;
  [[nodiscard]] std::optional<double> number(Role role) const;
  bool update_key_cells(const TextRow& row);
  [[nodiscard]] bool lacks_gas() const;
  /// As the file alone describes it.
  [[nodiscard]] Run run_in_file() const;
  [[nodiscard]] RowGroup make_group(Run run);

  const Table& table_;
  const ColumnMap& map_;
  ImportContext& context_;
  std::vector<UsedColumn> key_columns_;
  TextRow key_row_;  // the last cells that were filled
  std::optional<std::size_t> current_;
  RunKeys& keys_;
  LevelledFractions levelled_;
  const std::vector<Component>* fractions_ = nullptr;  // of the current row, if they are levelled
  const Composition* titled_gas_ = nullptr;
};

inline constexpr std::size_t fewest_logged_rows = 40;

/// Whether most rows have nearly the pressure of the row before, as a logger's do.
bool looks_logged(const Readings& readings);

/// Up to this a row, or a logger's plateau, is at base pressure.
double base_pressure_limit(double top_pressure, bool logged, const ImportOptions& options);

/// Base rows that have no gas, or a run to themselves, go to the runs beside them.
void lend_base_rows(Readings& readings, bool logged, ImportContext& context);

struct TimedRows {
  std::vector<std::uint32_t> rows;  // the group's, oldest first
  std::vector<double> times;        // s; they rise strictly
  /// Of the roles that have a second clock; NaN where it has ended.
  std::map<Role, std::vector<double>> own_times;
};
TimedRows time_rows(const Readings& readings, const RowGroup& group, ImportContext& context);

/// Both fill context.result.runs.
void make_point_runs(const Readings& readings, ImportContext& context);
void make_series_runs(const Readings& readings, ImportContext& context);

/// Throws InputError, starting with `where`, unless T_H > T_C > 0.
void check_temperatures(const Run& run, double t_hot, double t_cold,
                        const std::function<std::string()>& where);

}  // namespace knudsen
