// A logger's rows become samples and windows, and then points in the same way as an acquired run's.
#include <fmt/core.h>

#include <algorithm>

#include "analysis/import/readings.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/reduction/corrections.hpp"
#include "fitting/reduction/reduction.hpp"

namespace knudsen {
namespace {

/// A clock that is coarser than the sampling gives several rows one time; they share its tick evenly.
bool spread_equal_times(std::vector<double>& times) {
  bool spread = false;
  double tick = HUGE_VAL;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (times[i] > times[i - 1]) tick = std::min(tick, times[i] - times[i - 1]);
  }
  if (std::isinf(tick)) tick = 1;
  for (std::size_t first = 0, end = 0; first < times.size(); first = end) {
    while (end < times.size() && times[end] == times[first]) ++end;
    for (std::size_t i = first + 1; i < end; ++i)
      times[i] += tick * static_cast<double>(i - first) / static_cast<double>(end - first);
    spread = spread || end - first > 1;
  }
  return spread;
}

bool follows_repeated_header(const Readings& readings, std::size_t row, std::size_t previous) {
  const auto& headers = readings.repeated_headers;
  const auto next = std::upper_bound(headers.begin(), headers.end(), readings.lines[previous]);
  return next != headers.end() && *next < readings.lines[row];
}

/// Of each of the group's rows, in s. They rise strictly.
std::vector<double> row_times(const Readings& readings, const RowGroup& group, ImportContext& context) {
  std::vector<double> times;
  times.reserve(group.rows.size());
  double shift = 0;
  for (const std::uint32_t row : group.rows) {
    const std::size_t n = times.size();
    if (!readings.has(Role::time)) {
      times.push_back(static_cast<double>(n) * context.interval.value_or(1));
      continue;
    }
    const auto stated = readings.at(Role::time, row);
    if (!stated) throw InputError(fmt::format("{}: the time is missing", readings.where(row)));
    const double time = *stated + readings.at(Role::milliseconds, row).value_or(0) / 1000;
    // An export's times are kept, so that its windows hold the very same samples.
    if (n == 0 && !readings.has(Role::segment)) shift = -time;
    if (n > 0 && time + shift < times.back()) {
      if (!follows_repeated_header(readings, row, group.rows[n - 1])) {
        throw InputError(
            fmt::format("{}: the time goes back by {:g} s; sort the rows, mark each log in a repeat column, "
                        "or give --last-line",
                        readings.where(row), times.back() - time - shift));
      }
      shift = times.back() + (n > 1 ? times.back() - times[n - 2] : 1) - time;
    }
    times.push_back(time + shift);
  }
  if (spread_equal_times(times))
    context.result.notes.emplace_back("rows that share a time are spread evenly up to the next");
  return times;
}

void add_series(Channels& samples, std::string_view name, const std::vector<double>& column,
                const RowGroup& group, const std::vector<double>& times, double scale = 1) {
  if (column.empty()) return;
  Series series;
  const auto count =
      std::count_if(group.rows.begin(), group.rows.end(), [&](auto row) { return !std::isnan(column[row]); });
  series.time.reserve(static_cast<std::size_t>(count));
  series.value.reserve(static_cast<std::size_t>(count));
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (std::isnan(column[group.rows[i]])) continue;
    series.time.push_back(times[i]);
    series.value.push_back(column[group.rows[i]] * scale);
  }
  if (count > 0) samples.emplace(name, std::move(series));
}

Channels group_samples(const Readings& readings, const RowGroup& group, const std::vector<double>& times) {
  Channels samples;
  for (const Role role : {Role::p, Role::voltage, Role::current, Role::power, Role::t_hot, Role::t_cold}) {
    add_series(samples, role_info(role).channel, readings.column(role), group, times);
  }
  add_series(samples, channel::heater_power, readings.column(Role::q), group, times, group.run.geometry.area);
  add_series(samples, channel::heat_flux, readings.column(Role::q), group, times);
  for (const auto& [name, flow] : readings.flows) add_series(samples, name, flow, group, times);
  if (!readings.has(Role::segment)) return samples;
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
  // Wider than for single rows, since a logged gauge often has not been zeroed.
  const double base_pressure = options.base_pressure.value_or(8e-3 * std::min(top_pressure, 1.0));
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

void take_labelled_windows(ImportedRun& made, const Readings& readings, const RowGroup& group,
                           const std::vector<double>& times) {
  std::string_view open;
  for (std::size_t i = 0; i < times.size(); ++i) {
    const std::uint32_t row = group.rows[i];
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
      if (window.kind == Window::Kind::point && readings.at(Role::excluded, row) == 1.0) {
        const auto reason = readings.exclusion_reasons.find(row);
        made.exclusions[window.index] =
            reason != readings.exclusion_reasons.end() ? reason->second : "marked in the file";
      }
    }
    open = label;
    if (!label.empty()) made.windows.back().end = times[i];
  }
}

void reduce_windows(ImportedRun& made, const ReductionSetup& setup, const std::string& where) {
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
}

}  // namespace

void make_series_runs(const Readings& readings, ImportContext& context) {
  context.result.shape = TableShape::time_series;
  for (const RowGroup& group : readings.groups) {
    ImportedRun& made = context.result.runs.emplace_back(ImportedRun{.run = group.run});
    const std::vector<double> times = row_times(readings, group, context);
    made.samples = group_samples(readings, group, times);
    if (readings.window_labels.empty()) {
      made.windows = windows_on_plateaus(made.samples, !readings.has(Role::q), context);
    } else {
      take_labelled_windows(made, readings, group, times);
    }
    ReductionSetup setup = reduction_setup(group.setup);
    if (!made.samples.contains(channel::heat_flux)) {
      const auto& stated = context.options.vacuum_power;
      setup.vacuum_power = stated ? stated : readings.at(Role::baseline, group.rows[0]);
    }
    reduce_windows(made, setup, readings.file);
  }
}

}  // namespace knudsen
