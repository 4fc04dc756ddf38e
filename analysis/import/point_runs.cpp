// Tables with one row per steady state: q as given, or from the heater's power.
#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "analysis/import/base_rows.hpp"
#include "analysis/import/false_bases.hpp"
#include "analysis/import/point_doubts.hpp"
#include "analysis/import/readings.hpp"
#include "base/error.hpp"
#include "fitting/reduction/corrections.hpp"
#include "model/setup/geometry_text.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

class PointRunMaker {
 public:
  PointRunMaker(const Readings& readings, ImportContext& context)
      : readings_(readings), context_(context), options_(context.options) {}

  void add_run(const RowGroup& group) {
    ImportedRun& made = context_.result.runs.emplace_back(ImportedRun{.run = group.run});
    t_hot_ = group.setup.t_hot;
    t_cold_ = group.setup.t_cold ? group.setup.t_cold : group.setup.rig.constant_bath();
    last_index_ = 0;
    made.points.reserve(group.rows.size());
    false_rows_.clear();
    readings_.has(Role::q) ? add_reduced_points(made, group) : add_raw_points(made, group);
    warn_of_leaps(readings_, group, context_.result.warnings);
    warn_of_unit_change(
        std::span(made.points).first(point_rows_.size()),
        [&](std::size_t i) { return readings_.where(point_rows_[i]); }, context_.result.warnings);
    point_rows_.clear();
  }

  void finish() {
    auto& [shape, runs, notes, warnings] = context_.result;
    false_bases_.report(warnings, readings_.file, false_base_warning);
    incomplete_.report(warnings, readings_.file, "skipped: a value is missing");
    unheated_.report(warnings, readings_.file, "skipped: the heater's power is zero, so this is no reading");
    at_zero_.report(warnings, readings_.file, "skipped: p = 0 says nothing of α");
    scaled_.report(warnings, readings_.file,
                   "no base row is at these temperatures, so the vacuum power is scaled from others; add "
                   "one, or a baseline column");
    carried_.report(notes, readings_.file, "no temperature, so that of the row above stands");
    base_rows_.report(notes, readings_.file,
                      options_.vacuum_power || readings_.has(Role::baseline)
                          ? "at base pressure, and not needed since the vacuum power is stated"
                          : "at base pressure; they give the vacuum power and the gauge's zero");
  }

 private:
  [[nodiscard]] std::optional<double> at(Role role, std::size_t row) const { return readings_.at(role, row); }

  /// An empty cell means "as above", as under a merged cell.
  void update_temperatures(const Run& run, std::size_t row, std::optional<double> calibrated = std::nullopt) {
    const bool carried = (readings_.has(Role::t_hot) && !at(Role::t_hot, row)) ||
                         (readings_.has(Role::t_cold) && !at(Role::t_cold, row));
    if (carried) carried_.add(readings_.lines[row]);
    if (at(Role::t_hot, row) || calibrated) t_hot_ = calibrated ? calibrated : at(Role::t_hot, row);
    if (at(Role::t_cold, row)) t_cold_ = at(Role::t_cold, row);
    if (!t_hot_ || !t_cold_)
      throw InputError(fmt::format("{}: the {} is missing; fill it in", readings_.where(row),
                                   t_hot_ ? "bath's temperature" : "heater's temperature"));
    check_temperatures(run, *t_hot_, *t_cold_, [&] { return readings_.where(row); });
  }

  /// A point keeps the number that the file gives it, so long as the numbers rise.
  void add_point(ImportedRun& made, Point point, std::uint32_t row) {
    point.index = last_index_ = std::max(last_index_ + 1, readings_.whole(Role::point, row).value_or(0));
    point.excluded = at(Role::excluded, row) == 1.0;
    if (point.excluded) made.exclusions[point.index] = readings_.exclusion_reason(row);
    made.points.push_back(std::move(point));
    if (point_rows_.size() < most_points_checked) point_rows_.push_back(row);
  }

  /// An uncertainty of zero is one that was not assessed.
  [[nodiscard]] std::optional<double> uncertainty(Role role, std::size_t row) const {
    return at(role, row) > 0.0 ? at(role, row) : std::nullopt;
  }

  [[nodiscard]] Point reduced_point(std::uint32_t row) const {
    const auto measured = readings_.measured_gas.find(row);
    return {.p = readings_.column(Role::p)[row],
            .q = readings_.column(Role::q)[row],
            .u_p = uncertainty(Role::u_p, row),
            .u_q = uncertainty(Role::u_q, row),
            .t_hot = t_hot_.value_or(0),
            .t_cold = t_cold_.value_or(0),
            .gas = measured != readings_.measured_gas.end() ? measured->second : Composition(),
            .u_fraction = at(Role::u_fraction, row),
            .voltage = at(Role::voltage, row),
            .current = at(Role::current, row),
            .baseline = at(Role::baseline, row),
            .u_baseline = at(Role::u_baseline, row),
            .u_zero = at(Role::u_zero, row),
            .transpiration = uncertainty(Role::transpiration, row).value_or(1),
            .direction = std::clamp(readings_.whole(Role::direction, row).value_or(0), -1, 1),
            .settled = at(Role::settled, row) != 0.0};
  }

  void add_reduced_points(ImportedRun& made, const RowGroup& group) {
    // An export's points are taken as they are.
    const bool exported = readings_.are_exported_points();
    for (const std::uint32_t row : group.rows) {
      const auto p = at(Role::p, row);
      if (!p || !at(Role::q, row)) {
        incomplete_.add(readings_.lines[row]);
      } else if (*p < 0 && !exported && at(Role::excluded, row) != 1.0) {
        throw InputError(
            fmt::format("{}: the pressure is negative ({:g} Pa); correct the gauge's zero or remove the row",
                        readings_.where(row), *p));
      } else if (*p == 0 && !exported) {
        at_zero_.add(readings_.lines[row]);
      } else {
        update_temperatures(made.run, row);
        add_point(made, reduced_point(row), row);
      }
    }
    try {
      correct_points(made.points, group.setup, made.run.baseline_unknown);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", readings_.file, error.what()));
    }
  }

  /// The row in the form that a window of samples comes to, so that one reduction serves both.
  std::optional<WindowAverage> raw_row(const Run& run, std::size_t row, const ReductionSetup& setup) {
    const auto p = at(Role::p, row);
    const auto voltage = at(Role::voltage, row);
    const auto current = at(Role::current, row);
    const auto power = at(Role::power, row);
    const auto place = static_cast<double>(row);
    WindowAverage average{.window = {.start = place, .end = place},
                          .reading = {p.value_or(0), at(Role::u_p, row).value_or(0)}};
    std::optional<double> calibrated;
    if (p && voltage && current) {
      const HeaterState heater = heater_state(*voltage, *current, setup.lead_resistance);
      const double u_power = std::hypot(*current * at(Role::u_voltage, row).value_or(0),
                                        *voltage * at(Role::u_current, row).value_or(0));
      average.power = {heater.power, at(Role::u_power, row).value_or(u_power)};
      average.voltage = voltage;
      average.current = current;
      if (setup.calibration && !options_.setup.t_hot && !at(Role::t_hot, row))
        calibrated = setup.calibration->temperature(heater.resistance);
    } else if (p && power) {
      average.power = {*power, at(Role::u_power, row).value_or(0)};
    } else {
      return std::nullopt;
    }
    if (const auto u_q = at(Role::u_q, row)) average.power.u = *u_q * run.geometry.area;
    if (average.power.value == 0) return std::nullopt;  // a logger at idle, or a formula on empty cells
    if (average.power.value < 0) {
      throw InputError(fmt::format("{}: the heater's power is {:g} W, but must be positive",
                                   readings_.where(row), average.power.value));
    }
    update_temperatures(run, row, calibrated);
    average.t_hot = t_hot_.value_or(0);
    average.t_cold = t_cold_.value_or(0);
    return average;
  }

  [[nodiscard]] bool is_base_row(std::size_t row, double limit) const {
    return at(Role::p, row).value_or(HUGE_VAL) <= limit && at(Role::excluded, row) != 1.0;
  }

  /// A pass over the rows that leaves no trace.
  void survey_rows(const RowGroup& group, const ReductionSetup& setup,
                   const std::function<void(std::uint32_t, const WindowAverage&)>& take) {
    const auto before = std::tuple(t_hot_, t_cold_, carried_);
    for (const std::uint32_t row : group.rows) {
      const auto average = raw_row(group.run, row, setup);
      if (average && at(Role::excluded, row) != 1.0) take(row, *average);
    }
    std::tie(t_hot_, t_cold_, carried_) = before;
  }

  void find_false_base_rows(const RowGroup& group, double limit, const ReductionSetup& setup) {
    std::vector<PowerLevel> levels;
    std::vector<std::uint32_t> rows;
    survey_rows(group, setup, [&](std::uint32_t row, const WindowAverage& own) {
      levels.push_back({own.reading.value, own.power.value, own.t_hot, own.t_cold, is_base_row(row, limit)});
      rows.push_back(row);
    });
    const BaseFindings findings = examine_bases(levels);
    for (const std::size_t level : findings.false_bases) false_rows_.insert(rows[level]);
    if (!findings.disagreeing) return;
    const auto [low, high] = *findings.disagreeing;
    context_.result.warnings.push_back(disagreeing_bases_warning(
        fmt::format("{} and line {}", readings_.where(rows[low]), readings_.lines[rows[high]]),
        levels[low].power, levels[high].power));
  }

  BaseRows find_base_rows(const RowGroup& group, double limit, const ReductionSetup& setup) {
    BaseRows bases;
    if (std::none_of(group.rows.begin(), group.rows.end(),
                     [&](std::uint32_t row) { return is_base_row(row, limit); }))
      return bases;
    find_false_base_rows(group, limit, setup);
    survey_rows(group, setup, [&](std::uint32_t row, const WindowAverage& average) {
      if (!false_rows_.contains(row))
        is_base_row(row, limit) ? bases.add_base(average) : bases.add_point(average);
    });
    bases.finish();
    return bases;
  }

  void add_raw_points(ImportedRun& made, const RowGroup& group) {
    require_known_area(group.setup.geometry);
    ReductionSetup setup = reduction_setup(group.setup);
    const bool stated = options_.vacuum_power || readings_.has(Role::baseline);
    const double limit = options_.fit_vacuum_power
                             ? -HUGE_VAL
                             : base_pressure_limit(readings_.top_pressure(group), false, options_);
    const BaseRows bases = stated ? BaseRows() : find_base_rows(group, limit, setup);
    made.run.baseline_unknown = !stated && bases.empty();

    std::vector<WindowAverage> averages;
    setup.vacuum_power = options_.vacuum_power;
    for (const std::uint32_t row : group.rows) {
      auto average = raw_row(made.run, row, setup);
      if (at(Role::baseline, row)) setup.vacuum_power = at(Role::baseline, row);
      if (!average || (stated && !setup.vacuum_power)) {
        (readings_.heat(row) == 0 ? unheated_ : incomplete_).add(readings_.lines[row]);
      } else if (is_base_row(row, limit)) {
        (false_rows_.contains(row) ? false_bases_ : base_rows_).add(readings_.lines[row]);
      } else {
        if (bases.only_at_other_temperatures(*average)) scaled_.add(readings_.lines[row]);
        averages.assign(1, *average);
        bases.append_baselines(*average, averages);
        add_point(made, std::move(reduce(averages, setup).front()), row);
      }
    }
  }

  const Readings& readings_;
  ImportContext& context_;
  const ImportOptions& options_;
  std::optional<double> t_hot_;
  std::optional<double> t_cold_;
  static constexpr std::size_t most_points_checked = 10000;
  std::vector<std::uint32_t> point_rows_;
  int last_index_ = 0;
  std::set<std::uint32_t> false_rows_;
  LineList unheated_, false_bases_, incomplete_, at_zero_, carried_, base_rows_, scaled_;
};

}  // namespace

void make_point_runs(const Readings& readings, ImportContext& context) {
  context.result.shape = readings.has(Role::q) ? TableShape::reduced_points : TableShape::raw_points;
  PointRunMaker maker(readings, context);
  for (const RowGroup& group : readings.groups) maker.add_run(group);
  maker.finish();
}

}  // namespace knudsen
