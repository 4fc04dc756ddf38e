// A logger's rows become samples and windows, and then points in the same way as an acquired run's.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/import/false_bases.hpp"
#include "analysis/import/point_doubts.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/reduction/corrections.hpp"
#include "fitting/reduction/reduction.hpp"

namespace knudsen {
namespace {

void add_series(Channels& samples, std::string_view name, const std::vector<double>& column,
                const std::vector<std::uint32_t>& rows, const std::vector<double>& times, double scale = 1) {
  if (column.empty()) return;
  Series series;
  const auto count =
      std::count_if(rows.begin(), rows.end(), [&](auto row) { return !std::isnan(column[row]); });
  series.time.reserve(static_cast<std::size_t>(count));
  series.value.reserve(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::isnan(column[rows[i]]) || std::isnan(times[i])) continue;
    series.time.push_back(times[i]);
    series.value.push_back(column[rows[i]] * scale);
  }
  if (!series.time.empty()) samples.emplace(name, std::move(series));
}

Channels group_samples(const Readings& readings, const RowGroup& group, const TimedRows& timed) {
  Channels samples;
  const auto add = [&](std::string_view name, Role role, double scale) {
    const auto own = timed.own_times.find(role);
    add_series(samples, name, readings.column(role), timed.rows,
               own != timed.own_times.end() ? own->second : timed.times, scale);
  };
  for (const Role role : {Role::p, Role::voltage, Role::current, Role::power, Role::t_hot, Role::t_cold})
    add(role_info(role).channel, role, 1);
  add(channel::heater_power, Role::q, group.run.geometry.area);
  add(channel::heat_flux, Role::q, 1);
  for (const auto& [name, flow] : readings.flows) add_series(samples, name, flow, timed.rows, timed.times);
  if (!readings.are_exported_samples()) return samples;
  // An export's values were converted by its own rig, which the options may correct.
  for (auto& [name, series] : samples) {
    const ChannelCorrection corrected(group.setup, name, RunOrigin::imported);
    for (double& value : series.value) value = corrected(value);
  }
  return samples;
}

/// The latest value of a channel at each of the times; empty if there is no such channel.
std::vector<double> held_at(const Channels& samples, std::string_view name,
                            const std::vector<double>& times) {
  const auto found = samples.find(name);
  if (found == samples.end()) return {};
  const Series& series = found->second;
  std::vector<double> values;
  values.reserve(times.size());
  std::size_t latest = 0;
  for (const double time : times) {
    while (latest + 1 < series.time.size() && series.time[latest + 1] <= time) ++latest;
    values.push_back(series.value[latest]);
  }
  return values;
}

std::vector<Plateau> plateaus_in(const Channels& samples, const PlateauOptions& options) {
  const auto pressure = samples.find(channel::pressure);
  if (pressure == samples.end()) return {};
  const auto& [times, pressures] = pressure->second;
  std::vector<double> power = held_at(samples, channel::heater_voltage, times);
  const std::vector<double> current = held_at(samples, channel::heater_current, times);
  if (power.empty() || current.empty()) {
    power = held_at(samples, channel::heater_power, times);
  } else {
    std::transform(power.begin(), power.end(), current.begin(), power.begin(), std::multiplies<>());
  }
  return power.empty() ? std::vector<Plateau>() : find_plateaus(times, pressures, power, options);
}

std::vector<Window> windows_on_plateaus(const Channels& samples, bool total_power, ImportContext& context) {
  const ImportOptions& options = context.options;
  const std::vector<Plateau> plateaus = plateaus_in(samples, options.plateaus);
  double top_pressure = 0;
  double top_power = 0;
  for (const Plateau& plateau : plateaus) {
    top_pressure = std::max(top_pressure, plateau.pressure);
    top_power = std::max(top_power, plateau.power);
  }
  const double base_pressure = base_pressure_limit(top_pressure, true, options);
  std::vector<Window> windows;
  std::array<int, 2> counts{};
  std::optional<double> previous;
  for (const Plateau& plateau : plateaus) {
    if (total_power && plateau.power < 1e-3 * top_power) {
      context.result.notes.push_back(
          fmt::format("from {:g} s to {:g} s the heater is off", plateau.start, plateau.end));
      continue;
    }
    const bool base = plateau.pressure <= base_pressure;
    const int direction = previous && !base ? (plateau.pressure > *previous ? 1 : -1) : 0;
    previous = plateau.pressure;
    if (base && (options.vacuum_power || options.fit_vacuum_power || !total_power)) continue;
    windows.push_back({.kind = base ? Window::Kind::baseline : Window::Kind::point,
                       .index = ++counts.at(base ? 1 : 0),
                       .start = plateau.start,
                       .end = plateau.end,
                       .direction = direction,
                       .settled = plateau.settled});
  }
  return windows;
}

/// "baseline 1" or "point 3".
Window labelled_window(const Readings& readings, std::uint32_t row, std::string_view label) {
  const auto words = split_words(label);
  const auto index = parse_number(words.size() == 2 ? words[1] : "");
  const bool base = equal_ignoring_case(words.at(0), "baseline");
  if (!index || *index < 0 || *index > 1e9 || !(base || equal_ignoring_case(words[0], "point"))) {
    throw InputError(fmt::format(
        "{}: the window {} should read like \"baseline 1\" or \"point 3\"; or give --column window=none",
        readings.where(row), quoted_cell(label)));
  }
  return {.kind = base ? Window::Kind::baseline : Window::Kind::point,
          .index = static_cast<int>(*index),
          .direction = std::clamp(readings.whole(Role::direction, row).value_or(0), -1, 1),
          .settled = readings.at(Role::settled, row) != 0.0,
          .segment = readings.whole(Role::segment, row).value_or(0)};
}

void take_labelled_windows(ImportedRun& made, const Readings& readings, const TimedRows& timed) {
  const std::vector<double>& times = timed.times;
  std::string_view open;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const std::uint32_t row = timed.rows[i];
    const std::string_view label = trim(std::prev(readings.window_labels.upper_bound(row))->second);
    if (label != open && !label.empty()) {
      Window window = labelled_window(readings, row, label);
      window.start = times[i];
      const auto same = [&](const Window& other) {
        return other.kind == window.kind && other.index == window.index;
      };
      if (std::any_of(made.windows.begin(), made.windows.end(), same)) {
        throw InputError(
            fmt::format("{}: the window {} has come before", readings.where(row), quoted_cell(label)));
      }
      made.windows.push_back(window);
      if (window.kind == Window::Kind::point && readings.at(Role::excluded, row) == 1.0)
        made.exclusions[window.index] = readings.exclusion_reason(row);
    }
    open = label;
    if (!label.empty()) made.windows.back().end = times[i];
  }
}

void warn_of_base_plateaus(const std::vector<WindowAverage>& averages, const std::string& file,
                           std::vector<std::string>& warnings) {
  std::vector<PowerLevel> levels;
  levels.reserve(averages.size());
  for (const WindowAverage& own : averages)
    levels.push_back({own.reading.value, own.power.value, own.t_hot, own.t_cold,
                      own.window.kind == Window::Kind::baseline});
  const BaseFindings findings = examine_bases(levels, true);
  if (!findings.false_bases.empty()) {
    warnings.push_back(
        fmt::format("{}, at {:g} s: the baseline disagrees with the plateaus beside it, whose power it has, "
                    "so it may be no vacuum; remove its rows, or give --baseline",
                    file, averages[findings.false_bases[0]].window.start));
  } else if (findings.disagreeing) {
    const WindowAverage& low = averages[findings.disagreeing->first];
    const WindowAverage& high = averages[findings.disagreeing->second];
    warnings.push_back(disagreeing_bases_warning(
        fmt::format("{}, at {:g} s and {:g} s", file, low.window.start, high.window.start), low.power.value,
        high.power.value));
  }
}

void warn_of_other_gas(const ImportedRun& made, const Composition& named, const std::string& file,
                       std::vector<std::string>& warnings) {
  // An idle controller seldom reads exactly zero, so a trace of another gas is no contradiction.
  const auto differs = [&](const Component& part) {
    return std::abs(part.fraction - fraction_of(named, *part.species)) > 0.05;
  };
  const auto other = std::ranges::find_if(
      made.points, [&](const Point& point) { return std::ranges::any_of(point.gas, differs); });
  if (other == made.points.end()) return;
  warnings.push_back(
      fmt::format("{}, point {}: the flows give {}, and the fit uses that in place of {}; correct --gas, "
                  "or leave the flows out with --column flow_{}=none and so on",
                  file, other->index, format_composition(other->gas, 2), format_composition(named),
                  other->gas.front().species->name));
}

/// Gives what each window comes to.
std::vector<WindowAverage> reduce_windows(ImportedRun& made, const ReductionSetup& setup,
                                          const std::string& where) {
  const bool has_baseline = std::any_of(made.windows.begin(), made.windows.end(), [](const Window& window) {
    return window.kind == Window::Kind::baseline;
  });
  made.run.baseline_unknown =
      !has_baseline && !setup.vacuum_power && !made.samples.contains(channel::heat_flux);
  std::vector<WindowAverage> averages;
  try {
    for (const Window& window : made.windows) averages.push_back(average_window(window, made.samples, setup));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", where, error.what()));
  }
  for (const WindowAverage& average : averages) {
    check_temperatures(made.run, average.t_hot, average.t_cold,
                       [&] { return fmt::format("{}, at {:g} s", where, average.window.start); });
  }
  made.points = reduce(averages, setup);
  for (Point& point : made.points) point.excluded = made.exclusions.contains(point.index);
  return averages;
}

}  // namespace

void make_series_runs(const Readings& readings, ImportContext& context) {
  context.result.shape = TableShape::time_series;
  for (const RowGroup& group : readings.groups) {
    ImportedRun& made = context.result.runs.emplace_back(ImportedRun{.run = group.run});
    const TimedRows timed = time_rows(readings, group, context);
    made.samples = group_samples(readings, group, timed);
    if (readings.window_labels.empty()) {
      made.windows = windows_on_plateaus(made.samples, !readings.has(Role::q), context);
    } else {
      take_labelled_windows(made, readings, timed);
    }
    ReductionSetup setup = reduction_setup(group.setup);
    if (!made.samples.contains(channel::heat_flux)) {
      const auto& stated = context.options.vacuum_power;
      setup.vacuum_power = stated ? stated : readings.at(Role::baseline, group.rows[0]);
    }
    const auto averages = reduce_windows(made, setup, readings.file);
    if (readings.are_exported_samples()) continue;
    warn_of_base_plateaus(averages, readings.file, context.result.warnings);
    warn_of_other_gas(made, setup.gas, readings.file, context.result.warnings);
    warn_of_unit_change(
        made.points,
        [&](std::size_t i) { return fmt::format("{}, point {}", readings.file, made.points[i].index); },
        context.result.warnings);
  }
}

}  // namespace knudsen
