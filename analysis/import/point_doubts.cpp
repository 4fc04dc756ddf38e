#include "analysis/import/point_doubts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "analysis/import/base_rows.hpp"
#include "base/constants.hpp"

namespace knudsen {
namespace {

/// q/(p ΔT), if it is much the same for all the points although their pressures differ.
std::optional<double> proportional_slope(std::span<const Point> points) {
  std::vector<double> slopes;
  for (const Point& point : points) slopes.push_back(point.q / point.p / (point.t_hot - point.t_cold));
  const auto [low, high] = std::minmax_element(slopes.begin(), slopes.end());
  const auto [first, last] = std::minmax_element(points.begin(), points.end(),
                                                 [](const Point& a, const Point& b) { return a.p < b.p; });
  if (*low > 0 && *high / *low < std::min(1.6, std::pow(last->p / first->p, 0.6))) return *low;
  return std::nullopt;
}

std::string unit_change_warning(std::string_view where, std::string_view what) {
  return fmt::format(
      "{}: {}, as if a unit changes here; write the unit in the cells, or read each part with --last-line",
      where, what);
}

/// Empty if there are more than a few, as when the temperature drifts.
std::vector<std::vector<Point>> points_by_temperature(const std::vector<Point>& points) {
  constexpr std::size_t most_settings = 30;
  std::vector<std::vector<Point>> settings;
  for (const Point& point : points) {
    const auto own = std::find_if(settings.begin(), settings.end(), [&](const std::vector<Point>& setting) {
      return same_temperatures(setting[0].t_hot, setting[0].t_cold, point.t_hot, point.t_cold);
    });
    (own == settings.end() ? settings.emplace_back() : *own).push_back(point);
    if (settings.size() > most_settings) return {};
  }
  return settings;
}

/// Ramps cover the same pressures. A heater at constant current, which cools as the pressure rises, makes
/// none.
bool are_separate_ramps(const std::vector<std::vector<Point>>& settings) {
  double shared_from = -HUGE_VAL;
  double shared_to = HUGE_VAL;
  for (const std::vector<Point>& points : settings) {
    if (points.size() < 3) return false;
    const auto [low, high] = std::minmax_element(points.begin(), points.end(),
                                                 [](const Point& a, const Point& b) { return a.p < b.p; });
    shared_from = std::max(shared_from, low->p);
    shared_to = std::min(shared_to, high->p);
  }
  return !settings.empty() && shared_from < shared_to;
}

}  // namespace

void warn_of_unit_change(std::span<const Point> points, const std::function<std::string(std::size_t)>& where,
                         std::vector<std::string>& warnings) {
  constexpr std::size_t side = 4;
  constexpr double least_step = 5;  // the nearest units, Pa and mTorr, are 7.5 apart
  for (std::size_t i = 2; i + 2 <= points.size(); ++i) {
    const double step = points[i].q / points[i].p * points[i - 1].p / points[i - 1].q;
    if (!(step > least_step || step < 1 / least_step)) continue;
    const auto before = proportional_slope(points.first(i).last(std::min(i, side)));
    const auto after = proportional_slope(points.subspan(i, std::min(points.size() - i, side)));
    // While q is proportional to p, it cannot stand still as p leaps.
    const bool stands_still =
        points[i].p > least_step * points[i - 1].p && points[i].q < 1.3 * points[i - 1].q;
    if (!before || !(after ? std::max(*before / *after, *after / *before) >= least_step : stands_still))
      continue;
    return warnings.push_back(unit_change_warning(
        where(i), fmt::format("q/p jumps by a factor of {:.3g}", std::max(step, 1 / step))));
  }
}

void warn_of_leaps(const Readings& readings, const RowGroup& group, std::vector<std::string>& warnings) {
  for (const Role role : {Role::voltage, Role::current, Role::power, Role::t_hot, Role::t_cold}) {
    const auto leaps = [&](std::uint32_t row, std::uint32_t next) {
      const double a = readings.at(role, row).value_or(NAN);
      const double b = readings.at(role, next).value_or(NAN);
      if (is_measured(role)) return std::min(a, b) > 0 && (a > 300 * b || b > 300 * a);
      return std::abs(std::abs(a - b) - zero_celsius) < 10;
    };
    const auto before = readings.has(role) ? std::adjacent_find(group.rows.begin(), group.rows.end(), leaps)
                                           : group.rows.end();
    if (before != group.rows.end())
      warnings.push_back(
          unit_change_warning(readings.where(*(before + 1)), fmt::format("{} leaps", role_info(role).key)));
  }
}

void part_runs_by_temperature(Import& import, std::string_view file, bool power_stated) {
  std::vector<ImportedRun> runs;
  int last_repeat = 0;
  for (const ImportedRun& run : import.runs) last_repeat = std::max(last_repeat, run.run.repeat);
  for (ImportedRun& run : import.runs) {
    const auto differs = [&](const Point& point) {
      return !same_temperatures(run.points[0].t_hot, run.points[0].t_cold, point.t_hot, point.t_cold);
    };
    const bool doubtful = (power_stated || run.run.baseline_unknown) &&
                          std::any_of(run.points.begin(), run.points.end(), differs);
    auto settings = doubtful ? points_by_temperature(run.points) : std::vector<std::vector<Point>>();
    if (!run.run.baseline_unknown || !run.windows.empty() || !are_separate_ramps(settings)) {
      if (doubtful) {
        import.warnings.push_back(fmt::format(
            "{}: the points are at different temperatures but share one vacuum power, although "
            "that grows with T_H; add base rows or a baseline column, or part them with a repeat column",
            file));
      }
      runs.push_back(std::move(run));
      continue;
    }
    import.notes.push_back(fmt::format(
        "the ramps at {} different temperatures are separate runs, since each has its own vacuum power",
        settings.size()));
    for (std::size_t i = 0; i < settings.size(); ++i) {
      ImportedRun& part = runs.emplace_back(ImportedRun{.run = run.run, .points = std::move(settings[i])});
      if (i > 0) part.run.repeat = ++last_repeat;
      for (const Point& point : part.points) {
        if (point.excluded) part.exclusions[point.index] = run.exclusions[point.index];
      }
    }
  }
  import.runs = std::move(runs);
}

bool has_unlikely_scale(const ImportedRun& run) {
  if (run.points.empty()) return false;
  // A point a quarter of the way up is clear of the noise, and as a rule nearly free-molecular.
  std::vector<const Point*> points;
  for (std::size_t i = 0; i < run.points.size(); i += 1 + run.points.size() / 1000)
    points.push_back(&run.points[i]);
  std::sort(points.begin(), points.end(), [](const Point* a, const Point* b) { return a->p < b->p; });
  const Point& point = *points[points.size() / (run.run.baseline_unknown ? 2 : 4)];
  const Point origin = run.run.baseline_unknown ? *points.front() : Point();
  const Conditions conditions{
      .gas = run.run.gas, .t_hot = point.t_hot, .t_cold = point.t_cold, .geometry = run.run.geometry};
  const double alpha = (point.q - origin.q) / (point.p - origin.p) / free_molecular_slope(conditions);
  return alpha < 0.14 || alpha > 1.3;
}

}  // namespace knudsen
