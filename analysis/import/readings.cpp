#include "analysis/import/readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/import/sentinels.hpp"
#include "base/error.hpp"
#include "tables/read/line_list.hpp"
#include "tables/read/timestamp.hpp"
#include "tables/write/csv.hpp"

namespace knudsen {
namespace {

/// Below this, a temperature without a unit is likelier to be in °C than in K.
constexpr double coldest_unitless_temperature = 100;

/// Turns one column's stamps into seconds.
class StampReader {
 public:
  /// A second clock counts from the first one's origin.
  double seconds(const Timestamp& stamp, std::optional<Timestamp>& origin) {
    if (!origin) origin = stamp.duration ? Timestamp{.clock = 0, .duration = true} : stamp;
    elapsed_ += seconds_between(last_.value_or(*origin), stamp);
    last_ = stamp;
    return std::round(elapsed_ * 1e6) / 1e6;
  }

 private:
  std::optional<Timestamp> last_;
  double elapsed_ = 0;
};

/// Adds one block's rows to the readings.
class ReadingsTaker {
 public:
  ReadingsTaker(const Table& table, const ColumnMap& map, Readings& readings, RunKeys& keys,
                ImportContext& context)
      : table_(table),
        map_(map),
        context_(context),
        grouper_(table, map, keys, context),
        readings_(readings) {
    for (const UsedColumn& used : map.used) {
      const Role role = used.meaning.role;
      if (role_info(role).kind == RoleInfo::Kind::text || describes_run(role)) continue;
      add_source(used,
                 role == Role::flow ? readings_.flows[meaning_key(used.meaning)] : readings_.column(role));
    }
    readings_.clocks.resize(map.clocks.size());
    for (std::size_t i = 0; i < map.clocks.size(); ++i) {
      SecondClock& clock = readings_.clocks[i];
      clock.label = table.label(map.clocks[i].column);
      for (const UsedColumn& used : map.used) {
        const bool before_next = i + 1 == map.clocks.size() || used.column < map.clocks[i + 1].column;
        if (used.column > map.clocks[i].column && before_next) clock.roles.push_back(used.meaning.role);
      }
      add_source(map.clocks[i], clock.times);
    }
  }

  void pass(const TextRow& row) { grouper_.pass(row); }

  void change_units(const TextLine& change) {
    for (const UsedColumn& used : map_.used) {
      const std::string cell =
          used.column < change.cells.size() ? narrow_forms(change.cells[used.column]) : "";
      const std::string unit = is_unit(cell) ? cell : split_heading(cell).unit;
      const auto source = std::find_if(sources_.begin(), sources_.end(),
                                       [&](const Source& own) { return own.used == &used; });
      const std::string stated = split_heading(table_.columns[used.column].name).unit;
      if (source != sources_.end() && !unit.empty() && used.factor == 1 && !used.relative) {
        source->changed_unit = unit;
      } else if (!cell.empty() && unit != stated) {
        throw InputError(
            fmt::format("{}: the unit differs from that at line {}; choose one table with --header-line",
                        table_.where(change.line, used.column), table_.header_line));
      }
    }
  }

  /// `ragged` if other blocks stand beside this one, which may share a column with it and be longer.
  void take(const TextRow& row, bool ragged) {
    const auto index = static_cast<std::uint32_t>(readings_.lines.size());
    if (has_no_readings(row, ragged)) {
      if (!ragged) empty_rows_.add(row.line);
      return pass(row);
    }
    try {
      for (Source& source : sources_) read_source(row, source);
    } catch (const InputError&) {
      if (!table_.format.skip_bad_rows) throw;
      return bad_rows_.add(row.line);
    }
    const std::size_t group = grouper_.place(row, readings_.groups);
    readings_.groups[group].rows.push_back(index);
    readings_.lines.push_back(row.line);
    for (Source& source : sources_) keep(source, index);
    take_texts(row, index);
  }

  void finish() {
    for (std::vector<double>& values : readings_.numbers) {
      if (!values.empty()) values.resize(readings_.lines.size(), NAN);
    }
    for (auto& [name, values] : readings_.flows) values.resize(readings_.lines.size(), NAN);
    auto& warnings = context_.result.warnings;
    bad_rows_.report(warnings, table_.name, "skipped: not a number where one is needed");
    empty_rows_.report(context_.result.notes, table_.name, "skipped: no readings");
    for (const Source& source : sources_) {
      const UsedColumn& used = *source.used;
      source.overloads.report(warnings, table_.name, overload_warning(table_, used.column));
      source.unit_changes.report(
          warnings, table_.name,
          fmt::format("no unit in column {}, whose other cells name one; {} is taken, so write it in each "
                      "cell, or give {}",
                      table_.label(used.column),
                      used.unit_text.empty() ? "the last above, or else SI," : "the header's",
                      unit_flag(used, "UNIT")));
      if (!map_.is_export()) drop_sentinels(source);
      const auto quantity = quantity_of_uncertainty(used.meaning.role);
      if (!used.relative || !quantity) continue;
      for (std::size_t row = first_row_; row < source.values->size(); ++row) {
        (*source.values)[row] *= std::abs(readings_.at(*quantity, row).value_or(NAN));
      }
    }
  }

 private:
  struct Source {
    const UsedColumn* used;
    std::vector<double>* values;
    const RigChannel* channel;
    CellValue latest;
    std::string_view carried_unit;  // the last that a cell named
    std::string changed_unit;       // by a header amid the data
    int units_named = 0;
    int first_bare_line = 0;  // without a unit, before any was named
    StampReader stamps;
    SentinelWatch sentinels;
    LineList overloads, unit_changes;
  };

  void add_source(const UsedColumn& used, std::vector<double>& values) {
    values.resize(first_row_, NAN);
    if (first_row_ == 0) values.reserve(table_.rows.size());
    const RigChannel* channel = used.signal && context_.rig
                                    ? context_.rig->find_channel(role_info(used.meaning.role).channel)
                                    : nullptr;
    sources_.push_back({&used, &values, channel});
  }

  [[nodiscard]] bool has_no_readings(const TextRow& row, bool ragged) const {
    const auto& struck = table_.concealed.struck_cells;
    return std::none_of(sources_.begin(), sources_.end(), [&](const Source& source) {
      const Role role = source.used->meaning.role;
      return (!ragged || (role > Role::p && is_measured(role))) && !row.cell(source.used->column).empty() &&
             (struck.empty() || !struck.contains({row.line, source.used->column}));
    });
  }

  void read_source(const TextRow& row, Source& source) {
    const UsedColumn& used = *source.used;
    source.latest = {.value = NAN, .written = NAN};
    if (used.meaning.role == Role::time) {
      if (const auto stamp = parse_timestamp(row.cell(used.column))) {
        source.latest.value = source.stamps.seconds(*stamp, origin_);
        return;
      }
      if (&used != time_ && !cell_number(row.cell(used.column))) return;
    }
    const std::string_view carried = used.unit_text.empty() ? source.carried_unit : "";
    const auto cell =
        read_cell_value(table_, row, used, source.changed_unit.empty() ? carried : source.changed_unit);
    if (!cell) return;
    if (std::isinf(cell->value)) return source.overloads.add(row.line);
    follow_unit(*cell, row.line, source);
    source.latest = *cell;
    source.latest.value = converted(cell->value, source);
    if (cell->u > 0)
      source.latest.u = std::abs(converted(cell->value + cell->u, source) - source.latest.value);
    check_plausible(source, row);
  }

  /// A unit in the first cell alone, or beside the first of each stretch in a column of units, lasts. Any
  /// other mixture of cells with and without one leaves doubt.
  static void follow_unit(const CellValue& cell, int line, Source& source) {
    const UsedColumn& used = *source.used;
    if (used.relative || role_info(used.meaning.role).dimension == Dimension::ratio) return;
    if (cell.unit.empty()) {
      if (source.units_named == 0 && source.first_bare_line == 0 && used.unit_text.empty())
        source.first_bare_line = line;
      if (source.units_named > (used.unit_text.empty() ? 1 : 0) && !used.unit_column)
        source.unit_changes.add(line);
    } else if (cell.unit != source.carried_unit && cell.unit != used.unit_text) {
      if (source.first_bare_line > 0) source.unit_changes.add(std::exchange(source.first_bare_line, 0));
      source.carried_unit = cell.unit;
      ++source.units_named;
    }
  }

  void keep(Source& source, std::uint32_t index) {
    const Role role = source.used->meaning.role;
    source.values->push_back(source.latest.value);
    if (!std::isnan(source.latest.written)) source.sentinels.see(role, source.latest.written, index);
    const auto uncertainty = source.latest.u > 0 ? role_info(role).uncertainty : std::nullopt;
    if (!uncertainty || map_.has(*uncertainty)) return;
    readings_.column(*uncertainty).resize(index, NAN);
    readings_.column(*uncertainty).push_back(source.latest.u);
  }

  void drop_sentinels(const Source& source) {
    const Role role = source.used->meaning.role;
    LineList lines;
    for (const std::uint32_t row : source.sentinels.rows(role, readings_)) {
      (*source.values)[row] = NAN;
      if (is_measured(role)) readings_.column(Role::p)[row] = NAN;
      lines.add(readings_.lines[row]);
    }
    lines.report(
        context_.result.warnings, table_.name,
        fmt::format(
            "a zero or a logger's idle value in column {}, left out; fill in the reading, or empty the cell",
            table_.label(source.used->column)));
  }

  [[nodiscard]] double converted(double value, const Source& source) const {
    if (source.channel != nullptr) return channel_value(*source.channel, value);
    const auto& rig = context_.rig;
    if (!source.used->signal || !rig || !rig->calibration) return value;
    return rig->calibration->temperature(value - rig->lead_resistance);
  }

  void check_plausible(const Source& source, const TextRow& row) const {
    const UsedColumn& used = *source.used;
    const double value = source.latest.value;
    const RoleInfo& info = role_info(used.meaning.role);
    const auto refuse = [&](std::string_view why) {
      throw InputError(fmt::format("{}: {} {}", table_.where(row.line, used.column),
                                   quoted_cell(row.cell(used.column)), why));
    };
    if (!std::isfinite(value)) refuse("is outside the range that the rig file can convert");
    if (value < 0 && info.is_uncertainty()) refuse("is negative, which an uncertainty cannot be");
    if (info.dimension == Dimension::temperature && value > 0 && value < coldest_unitless_temperature &&
        used.unit_text.empty() && !used.unit_column && source.carried_unit.empty() &&
        source.changed_unit.empty()) {
      refuse(fmt::format("has no unit and may be in °C; give --column \"{0}={1} (degC)\" or \"{0}={1} (K)\"",
                         info.key, used.column + 1));
    }
  }

  void take_texts(const TextRow& row, std::uint32_t index) {
    if (reason_ != nullptr && !row.cell(reason_->column).empty()) {
      readings_.exclusion_reasons[index] = cell_text(unguarded_text(row.cell(reason_->column)));
    }
    if (window_ != nullptr && (index == 0 || row.cell(window_->column) != window_label_)) {
      window_label_ = row.cell(window_->column);
      readings_.window_labels[index] = window_label_;
    }
    if (measured_ != nullptr && !row.cell(measured_->column).empty()) {
      const ColumnMap as_gas{.used = {{.meaning = {Role::gas}, .column = measured_->column}}};
      readings_.measured_gas[index] = read_composition(table_, row, as_gas);
    }
  }

  const Table& table_;
  const ColumnMap& map_;
  ImportContext& context_;
  const UsedColumn* time_ = map_.find(Role::time);
  const UsedColumn* reason_ = map_.find(Role::exclusion_reason);
  const UsedColumn* window_ = map_.find(Role::window);
  const UsedColumn* measured_ = map_.find(Role::measured_gas);
  RowGrouper grouper_;
  Readings& readings_;
  std::size_t first_row_ = readings_.lines.size();
  std::vector<Source> sources_;
  LineList bad_rows_, empty_rows_;
  std::optional<Timestamp> origin_;
  std::string_view window_label_;
};

}  // namespace

std::optional<int> Readings::whole(Role role, std::size_t row) const {
  const auto value = at(role, row);
  if (!value || std::abs(*value) > 1e9 || *value != std::round(*value)) return std::nullopt;
  return static_cast<int>(*value);
}

double Readings::top_pressure() const {
  double top = 0;
  for (const double p : column(Role::p)) top = std::fmax(top, p);
  return top;
}

double Readings::top_pressure(const RowGroup& group) const {
  double top = 0;
  for (const std::uint32_t row : group.rows) top = std::fmax(top, column(Role::p)[row]);
  return top;
}

double Readings::heat(std::size_t row) const {
  if (has(Role::q)) return column(Role::q)[row];
  if (has(Role::voltage) && has(Role::current))
    return column(Role::voltage)[row] * column(Role::current)[row];
  return at(Role::power, row).value_or(NAN);
}

std::string Readings::exclusion_reason(std::uint32_t row) const {
  const auto reason = exclusion_reasons.find(row);
  return reason != exclusion_reasons.end() ? reason->second : "marked in the file";
}

std::string Readings::where(std::size_t row) const { return fmt::format("{}, line {}", file, lines[row]); }

std::string overload_warning(const Table& table, std::size_t column) {
  return fmt::format("overload in column {}, left out", table.label(column));
}

const Composition& ImportContext::gas_at(int line, const ColumnMap& block) const {
  const auto next = gas_from_line.upper_bound(line);
  if (block.gas.empty() && next != gas_from_line.begin()) return std::prev(next)->second;
  return block.gas.empty() && options.setup.gas ? *options.setup.gas : block.gas;
}

Readings take_readings(const Table& table, const std::vector<ColumnMap>& blocks, ImportContext& context) {
  Readings readings{.file = table.name, .repeated_headers = table.repeated_headers};
  readings.lines.reserve(table.rows.size());
  RunKeys keys;
  TextRow row;
  for (const ColumnMap& block : blocks) {
    ReadingsTaker taker(table, block, readings, keys, context);
    auto hidden = table.hidden_rows.begin();
    auto change = table.unit_changes.begin();
    for (const RowPlace place : table.rows) {
      for (; change != table.unit_changes.end() && change->line < place.line; ++change)
        taker.change_units(*change);
      for (; hidden != table.hidden_rows.end() && hidden->line < place.line; ++hidden) {
        table.read(*hidden, row);
        taker.pass(row);
      }
      table.read(place, row);
      taker.take(row, blocks.size() > 1);
    }
    taker.finish();
  }
  if (readings.lines.empty()) {
    throw InputError(fmt::format("{}: no row could be read; {}", table.name,
                                 table.format.skip_bad_rows ? "see the cause without --skip-bad-rows"
                                                            : "the columns that it needs are empty"));
  }
  return readings;
}

bool looks_logged(const Readings& readings) {
  const double top = readings.top_pressure();
  std::size_t count = 0;
  std::size_t near = 0;
  double previous = NAN;
  for (const double p : readings.column(Role::p)) {
    if (std::isnan(p)) continue;
    ++count;
    near += std::abs(p - previous) <= 0.03 * std::abs(p) + 0.005 * top ? 1U : 0U;
    previous = p;
  }
  return count >= fewest_logged_rows && 4 * near > 3 * count;
}

void check_temperatures(const Run& run, double t_hot, double t_cold,
                        const std::function<std::string()>& where) {
  if (t_hot > t_cold && t_cold > 0) return;
  try {
    validate(Conditions{.gas = run.gas, .t_hot = t_hot, .t_cold = t_cold, .geometry = run.geometry});
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", where(), error.what()));
  }
}

}  // namespace knudsen
