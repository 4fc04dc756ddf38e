// A logger's clock becomes times that rise, whatever it did during the record.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/import/readings.hpp"
#include "base/error.hpp"
#include "base/statistics.hpp"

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

/// The median step between rows, from some of them. It is negative if the newest come first.
double usual_time_step(const std::vector<double>& times) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < times.size() && steps.size() < 1000; ++i) {
    if (std::abs(times[i] - times[i - 1]) > 0) steps.push_back(times[i] - times[i - 1]);
  }
  return steps.empty() ? 1 : median(steps);
}

std::vector<double> clock_of_rows(const std::vector<double>& clock, const std::vector<std::uint32_t>& rows) {
  std::vector<double> times(rows.size());
  std::transform(rows.begin(), rows.end(), times.begin(), [&](std::uint32_t row) { return clock[row]; });
  return times;
}

/// Closes the jumps of a clock that starts again under a repeated header, changes for summer time, passes
/// midnight unseen, or is set back. Many steps back are rows out of order.
void close_clock_jumps(TimedRows& timed, double step, const Readings& readings, ImportContext& context) {
  std::vector<double>& times = timed.times;
  const bool may_be_points = readings.has(Role::q) && !context.options.time_series;
  std::size_t set_backs_left = may_be_points ? 0 : 2 + times.size() / 500;
  // An export's times are kept, so that its windows hold the very same samples.
  double shift = readings.are_exported_samples() ? 0 : -times[0];
  times[0] += shift;
  for (std::size_t i = 1; i < times.size(); ++i) {
    const double jump = times[i] + shift - times[i - 1] - step;
    const auto near = [&](double size) {
      return step < 300 && std::abs(std::abs(jump) - size) <= 1.5 * step;
    };
    const bool back = times[i] + shift < times[i - 1];
    const bool whole_hours = !readings.are_exported_samples() && (near(3600) || near(86400) || near(43200));
    const auto [earlier, later] = std::minmax(timed.rows[i - 1], timed.rows[i]);
    if (whole_hours && near(3600)) {
      context.result.notes.push_back(
          fmt::format("{}: the clock jumps by an hour, as for summer time; the rows are taken to follow on",
                      readings.where(timed.rows[i])));
    } else if (back && !whole_hours && !follows_repeated_header(readings, later, earlier)) {
      const std::string what =
          fmt::format("{}: the time goes back by {:g} s", readings.where(timed.rows[i]), -jump - step);
      // One row that is out of place is no clock that was set back.
      const bool returns = i + 1 < times.size() && times[i + 1] + shift > times[i - 1] && -jump > 3 * step;
      if (returns || set_backs_left-- == 0)
        throw InputError(what + "; sort the rows, mark each log in a repeat column, or give --last-line");
      context.result.warnings.push_back(what +
                                        ", and the rows are taken to follow on; if another log begins here, "
                                        "mark each in a repeat column, or give --last-line");
    }
    if (back || (whole_hours && (near(3600) || timed.rows[i] < timed.rows[i - 1]))) shift -= jump;
    times[i] += shift;
  }
}

/// A clock that differs from the first by more than a row times its own columns, if the two overlap. Only the
/// stretch that all clocks cover is kept. False if the rows are simultaneous.
bool align_clocks(TimedRows& timed, const Readings& readings, ImportContext& context) {
  const std::vector<double> first = clock_of_rows(readings.column(Role::time), timed.rows);
  const auto extent = [](const std::vector<double>& times) {
    std::pair<double, double> ends{HUGE_VAL, -HUGE_VAL};
    for (const double time : times) ends = {std::fmin(ends.first, time), std::fmax(ends.second, time)};
    return ends;
  };
  const double step = std::abs(usual_time_step(first));
  auto [start, end] = extent(first);
  for (const SecondClock& clock : readings.clocks) {
    const std::vector<double> times = clock_of_rows(clock.times, timed.rows);
    const auto [own_start, own_end] = extent(times);
    const auto apart = [&](double a, double b) { return !std::isnan(b) && !(std::abs(a - b) < step); };
    if (std::equal(first.begin(), first.end(), times.begin(), std::not_fn(apart)) || own_start > own_end)
      continue;
    const bool overlap = own_start < end && own_end > start;
    const bool in_step = std::abs((own_end - own_start) - (end - start)) < 2 * step;
    if (!overlap && in_step) continue;  // it only counts from another origin
    context.result.warnings.push_back(
        fmt::format("{}: column {} is a second clock that differs from the first, {}; give --column "
                    "time=NAME if each row is one instant",
                    readings.file, clock.label,
                    overlap ? "so the columns to its right are matched by their times" : "and is not used"));
    if (!overlap) continue;
    start = std::max(start, own_start);
    end = std::min(end, own_end);
    for (const Role role : clock.roles) timed.own_times[role] = times;
  }
  if (timed.own_times.empty()) return false;
  const auto keep_overlap = [&, from = start, to = end](std::vector<double>& times) {
    double last = -HUGE_VAL;
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (times[i] <= last)
        throw InputError(
            readings.where(timed.rows[i]) +
            ": one of the two clocks does not advance; sort the rows, or give --column time=NAME");
      last = std::fmax(last, times[i]);
      times[i] = times[i] >= from && times[i] <= to ? times[i] - from : NAN;
    }
  };
  keep_overlap(timed.times = first);
  for (auto& [role, times] : timed.own_times) keep_overlap(times);
  return true;
}

}  // namespace

TimedRows time_rows(const Readings& readings, const RowGroup& group, ImportContext& context) {
  TimedRows timed{group.rows};
  if (!readings.clocks.empty() && readings.window_labels.empty() && align_clocks(timed, readings, context))
    return timed;
  timed.times.reserve(group.rows.size());
  for (const std::uint32_t row : group.rows) {
    if (!readings.has(Role::time)) {
      timed.times.push_back(static_cast<double>(timed.times.size()) * context.interval.value_or(1));
      continue;
    }
    const auto stated = readings.at(Role::time, row);
    if (!stated) throw InputError(fmt::format("{}: the time is missing", readings.where(row)));
    timed.times.push_back(*stated + readings.at(Role::milliseconds, row).value_or(0) / 1000);
  }
  const double step = usual_time_step(timed.times);
  if (step < 0) {
    std::reverse(timed.rows.begin(), timed.rows.end());
    std::reverse(timed.times.begin(), timed.times.end());
    context.result.notes.emplace_back("the newest rows come first, so they are read from the last up");
  }
  close_clock_jumps(timed, std::abs(step), readings, context);
  if (spread_equal_times(timed.times))
    context.result.notes.emplace_back("rows that share a time are spread evenly up to the next");
  return timed;
}

}  // namespace knudsen
