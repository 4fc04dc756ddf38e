#include "analysis/import/readings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/line_list.hpp"
#include "tables/read/timestamp.hpp"
#include "tables/write/csv.hpp"

namespace knudsen {
namespace {

/// Below this, a temperature without a unit is likelier to be in °C than in K.
constexpr double coldest_unitless_temperature = 100;

std::optional<Role> quantity_of_uncertainty(Role uncertainty) {
  for (const Role role : {Role::p, Role::q, Role::voltage, Role::current, Role::power}) {
    if (role_info(role).uncertainty == uncertainty) return role;
  }
  return std::nullopt;
}

class ReadingsTaker {
 public:
  ReadingsTaker(const Table& table, const ColumnMap& map, ImportContext& context)
      : table_(table), map_(map), context_(context), grouper_(table, map, context) {
    readings_.file = table.name;
    readings_.repeated_headers = table.repeated_headers;
    readings_.lines.reserve(table.rows.size());
    for (const UsedColumn& used : map.used) {
      const Role role = used.meaning.role;
      if (role_info(role).kind == RoleInfo::Kind::text || describes_run(role)) continue;
      auto& values = role == Role::flow ? readings_.flows[meaning_key(used.meaning)] : column_of(role);
      values.reserve(table.rows.size());
      const RigChannel* channel =
          used.signal && context.rig ? context.rig->find_channel(role_info(role).channel) : nullptr;
      sources_.push_back({&used, &values, channel});
    }
  }

  void take(const TextRow& row) {
    try {
      for (Source& source : sources_) source.latest = value_in(row, source);
    } catch (const InputError&) {
      if (!table_.format.skip_bad_rows) throw;
      return bad_rows_.add(row.line);
    }
    const auto index = static_cast<std::uint32_t>(readings_.lines.size());
    const std::size_t group = grouper_.place(row, readings_.groups);
    readings_.groups[group].rows.push_back(index);
    readings_.lines.push_back(row.line);
    for (const Source& source : sources_) source.values->push_back(source.latest);
    take_texts(row, index);
  }

  Readings finish() {
    auto& warnings = context_.result.warnings;
    bad_rows_.report(warnings, table_.name, "skipped: not a number where one is needed");
    for (const Source& source : sources_) {
      source.overloads.report(warnings, table_.name, overload_warning(table_, source.used->column));
      const auto quantity = quantity_of_uncertainty(source.used->meaning.role);
      if (!source.used->relative || !quantity) continue;
      for (std::size_t row = 0; row < source.values->size(); ++row) {
        (*source.values)[row] *= std::abs(readings_.at(*quantity, row).value_or(NAN));
      }
    }
    if (readings_.lines.empty())
      throw InputError(
          fmt::format("{}: no row could be read; see the cause without --skip-bad-rows", table_.name));
    return std::move(readings_);
  }

 private:
  struct Source {
    const UsedColumn* used;
    std::vector<double>* values;
    const RigChannel* channel;
    double latest = NAN;
    LineList overloads;
  };

  std::vector<double>& column_of(Role role) { return readings_.numbers.at(static_cast<std::size_t>(role)); }

  double seconds_on_clock(const Timestamp& stamp) {
    elapsed_ += last_stamp_ ? seconds_between(*last_stamp_, stamp) : 0;
    last_stamp_ = stamp;
    return std::round(elapsed_ * 1e6) / 1e6;
  }

  double value_in(const TextRow& row, Source& source) {
    const UsedColumn& used = *source.used;
    if (used.meaning.role == Role::time) {
      if (const auto stamp = parse_timestamp(row.cell(used.column))) return seconds_on_clock(*stamp);
    }
    const auto cell = read_cell(table_, row, used);
    if (!cell) return NAN;
    if (std::isinf(*cell)) {
      source.overloads.add(row.line);
      return NAN;
    }
    const double value = converted(*cell, source);
    check_plausible(value, row, used);
    return value;
  }

  [[nodiscard]] double converted(double value, const Source& source) const {
    if (source.channel != nullptr) return channel_value(*source.channel, value);
    const auto& rig = context_.rig;
    if (!source.used->signal || !rig || !rig->calibration) return value;
    return rig->calibration->temperature(value - rig->lead_resistance);
  }

  void check_plausible(double value, const TextRow& row, const UsedColumn& used) const {
    const RoleInfo& info = role_info(used.meaning.role);
    const auto refuse = [&](std::string_view why) {
      throw InputError(fmt::format("{}: {} {}", table_.where(row.line, used.column),
                                   quoted_cell(row.cell(used.column)), why));
    };
    if (!std::isfinite(value)) refuse("is outside the range that the rig file can convert");
    if (value < 0 && info.key.starts_with("u_")) refuse("is negative, which an uncertainty cannot be");
    if (info.dimension == Dimension::temperature && value < coldest_unitless_temperature &&
        used.unit_text.empty() && !used.unit_column) {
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
  const UsedColumn* reason_ = map_.find(Role::exclusion_reason);
  const UsedColumn* window_ = map_.find(Role::window);
  const UsedColumn* measured_ = map_.find(Role::measured_gas);
  RowGrouper grouper_;
  Readings readings_;
  std::vector<Source> sources_;
  LineList bad_rows_;
  std::optional<Timestamp> last_stamp_;
  double elapsed_ = 0;
  std::string_view window_label_;
};

}  // namespace

std::optional<int> Readings::whole(Role role, std::size_t row) const {
  const auto value = at(role, row);
  if (!value || std::abs(*value) > 1e9 || *value != std::round(*value)) return std::nullopt;
  return static_cast<int>(*value);
}

std::string Readings::where(std::size_t row) const { return fmt::format("{}, line {}", file, lines[row]); }

std::string overload_warning(const Table& table, std::size_t column) {
  return fmt::format("overload in column {}, left out", table.label(column));
}

Readings take_readings(const Table& table, const ColumnMap& map, ImportContext& context) {
  ReadingsTaker taker(table, map, context);
  TextRow row;
  for (const RowPlace place : table.rows) {
    table.read(place, row);
    taker.take(row);
  }
  return taker.finish();
}

bool looks_logged(const Readings& readings) {
  double top = 0;
  for (const double p : readings.column(Role::p)) top = std::fmax(top, std::abs(p));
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
