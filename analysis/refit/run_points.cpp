#include "analysis/refit/run_points.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/refit/transient_runs.hpp"
#include "db/notebook.hpp"
#include "db/samples.hpp"
#include "fitting/reduction/corrections.hpp"
#include "fitting/reduction/reduction.hpp"

namespace knudsen {
namespace {

/// What the ramp itself doubted stays with every later fit; which gas it was, until someone says.
void warn_of_history(RunPoints& result, Database& db, const Run& run, const Setup& setup,
                     const RunWindows& taken) {
  const std::vector<Window>& windows = taken.windows;
  const bool gas_known = setup.gas_stated || std::any_of(run.amendments.begin(), run.amendments.end(),
                                                         [](const Amendment& amendment) {
                                                           return amendment.change.gas.has_value();
                                                         });
  for (const auto& event : load_events(db, run.id)) {
    if (event.kind == "doubt" && !(gas_known && event.message.starts_with("swapped:")))
      result.warnings.push_back(event.message);
    if (event.kind == transient_event::fallback) result.warnings.push_back(event.message);
  }
  if (auto doubt = taken.known ? control_doubt(db, run) : std::nullopt) result.warnings.push_back(*doubt);
  if (run.origin != RunOrigin::acquired || run.status == RunStatus::running) return;
  const auto exclusions = load_exclusions(db, run.id);
  const auto lacks_closing_baseline = [&](const Window& point) {
    return point.kind == Window::Kind::point && !exclusions.contains(point.index) &&
           std::none_of(windows.begin(), windows.end(), [&](const Window& other) {
             return other.kind == Window::Kind::baseline && other.segment == point.segment &&
                    other.start >= point.end;
           });
  };
  if (const auto count = std::count_if(windows.begin(), windows.end(), lacks_closing_baseline)) {
    result.warnings.push_back(
        fmt::format("the run was cut short after {} of its points, which rest on their opening baseline "
                    "alone: a drift of the zero or the vacuum power would not be seen",
                    count));
  }
}

/// A controller that was set for another gas has misread its flow, so a restated gas leaves nothing to test.
bool shows_pumping(const Setup& setup) { return under_flow_control(setup.rig) && !setup.gas_stated; }

void add_pumping(RunPoints& result, const Setup& setup, std::span<const Throughput> states) {
  result.pumping = fit_pumping(states);
  if (!result.pumping) return;
  if (auto warning = pressure_scale_warning(*result.pumping, setup.rig)) {
    result.warnings.push_back(std::move(*warning));
  }
}

std::vector<WindowAverage> flow_averages(Database& db, const Run& run, const Composition& gas,
                                         const std::vector<Window>& windows) {
  std::vector<WindowAverage> averages;
  for (const Window& window : windows) {
    WindowAverage& average = averages.emplace_back(WindowAverage{.window = window});
    for (const Component& component : gas) {
      std::vector<double> flows;
      visit_samples(db, run.id, flow_channel(*component.species), {window.start, window.end},
                    [&](double, double value, double) { flows.push_back(value); });
      if (!flows.empty()) average.flows.emplace(component.species->name, correlated_mean(flows));
    }
  }
  return averages;
}

/// For a transient run, whose points' pressures lag behind their flows.
std::vector<Throughput> swept_throughput(Database& db, const Run& run, const Setup& setup,
                                         const RunWindows& taken, std::span<const Point> points) {
  if (points.empty()) return {};
  const auto state = mean_throughput(taken.windows, corrected_samples(db, run, setup, {}),
                                     reduction_setup(setup), points.front().t_cold);
  return state ? std::vector{*state} : std::vector<Throughput>();
}

void warn_of_response(RunPoints& result, const TransientReduction& reduction) {
  if (!reduction.problem.empty())
    result.warnings.push_back("transient: " + reduction.problem + ", so α is in doubt");
}

RunPoints points_from_samples(Database& db, const Run& run, const Setup& setup, const RunWindows& taken) {
  ReductionSetup reduction = reduction_setup(setup);
  // A vacuum power that was stated at import has no window; the points remember it.
  const auto stored = load_points(db, run.id, run.reduction);
  if (!stored.empty()) reduction.vacuum_power = stored.front().baseline;

  RunPoints result;
  std::vector<WindowAverage> averages;
  if (taken.transient) {
    TransientReduction settled = reduce_stored_transient(db, run, setup, taken);
    averages = std::move(settled.averages);
    warn_of_response(result, settled);
  } else {
    for (const Window& window : taken.windows) {
      const Channels samples = corrected_samples(db, run, setup, {window.start, window.end});
      averages.push_back(average_window(window, samples, reduction));
    }
  }
  result.points = reduce(averages, reduction);
  const auto exclusions = load_exclusions(db, run.id);
  for (Point& point : result.points) point.excluded = exclusions.contains(point.index);
  if (shows_pumping(setup)) {
    add_pumping(result, setup,
                taken.transient ? swept_throughput(db, run, setup, taken, result.points)
                                : throughputs(result.points, averages, setup.gas));
  }
  return result;
}

void warn_of_setup(RunPoints& result, const Run& run, const Setup& setup) {
  for (std::string& warning : setup_warnings(result.points, run.origin, setup)) {
    result.warnings.push_back(std::move(warning));
  }
}

}  // namespace

RunPoints run_points(Database& db, const Run& run, const Setup& setup) {
  RunPoints result;
  if (const auto taken = run.samples > 0 ? windows_in_force(db, run.id) : RunWindows();
      !taken.windows.empty()) {
    result = points_from_samples(db, run, setup, taken);
    warn_of_history(result, db, run, setup, taken);
  } else {
    const ReductionId imported = first_reduction(db, run.id);
    result.points = load_points(db, run.id, imported);
    result.warnings = correct_points(result.points, setup, run.baseline_unknown);
    if (!setup.recorded) result.reduction = imported;
  }
  if (result.reduction == 0 && reduction_setup_text(db, run.reduction) == encode_setup(setup) &&
      result.points == load_points(db, run.id, run.reduction)) {
    result.reduction = run.reduction;
  }
  warn_of_setup(result, run, setup);
  return result;
}

Setup stored_setup(Database& db, const Run& run, ReductionId reduction) {
  return decode_setup(run, reduction_setup_text(db, reduction));
}

RunPoints stored_points(Database& db, const Run& run, const Setup& setup, ReductionId reduction) {
  RunPoints result{.points = load_points(db, run.id, reduction), .reduction = reduction};
  const RunWindows taken = windows_in_force(db, run.id);
  // The points keep that there was a problem, but not which.
  if (taken.transient && !std::ranges::all_of(result.points, &Point::settled))
    warn_of_response(result, reduce_stored_transient(db, run, setup, taken));
  if (shows_pumping(setup)) {
    add_pumping(result, setup,
                taken.transient ? swept_throughput(db, run, setup, taken, result.points)
                                : throughputs(result.points, flow_averages(db, run, setup.gas, taken.windows),
                                              setup.gas));
  }
  warn_of_history(result, db, run, setup, taken);
  warn_of_setup(result, run, setup);
  return result;
}

std::vector<std::string> setup_warnings(const std::vector<Point>& points, RunOrigin origin,
                                        const Setup& setup) {
  std::vector<std::string> warnings;
  if (const auto& calibration = setup.rig.calibration; calibration && !setup.t_hot) {
    const auto outside = std::find_if(points.begin(), points.end(), [&](const Point& point) {
      return point.voltage && !calibration->covers(point.t_hot);
    });
    if (outside != points.end()) {
      warnings.push_back(fmt::format(
          "T_H = {:.1f} K lies outside the heater's calibration ({:.1f} to {:.1f} K), and 1 K is 2 % in α; "
          "calibrate over a wider range and refit with --rig",
          outside->t_hot, calibration->points().front().temperature,
          calibration->points().back().temperature));
    }
  }
  for (const auto& component : setup.gas) {
    if (setup.head_temperature && !has_transpiration_constants(*component.species)) {
      warnings.push_back(
          fmt::format("{} has no transpiration constants, so those of N2 are used", component.species->name));
    }
  }
  if (origin == RunOrigin::acquired && setup.gas.size() > 1 && !setup.gas_stated &&
      !has_pumping_speeds(setup.gas, setup.rig.pumping_speeds())) {
    warnings.emplace_back(
        "the rig gives no pumping_speed for each gas, so the chamber's composition is taken to be the flow "
        "ratio; a lighter gas is usually pumped faster");
  }
  return warnings;
}

ReductionId keep_points(Database& db, const Run& run, const Setup& setup, std::span<const Point> points,
                        ReductionId stored) {
  if (stored == 0) {
    stored = add_reduction(db, run.id, points, run.status == RunStatus::running);
    set_reduction_setup(db, stored, setup);
  } else if (stored != run.reduction) {
    set_latest_reduction(db, run.id, stored);
  }
  return stored;
}

}  // namespace knudsen
