#include "analysis/refit/run_points.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "db/notebook.hpp"
#include "db/samples.hpp"
#include "model/rig.hpp"

namespace knudsen {
namespace {

/// The rig that a run was taken with, and the corrected one of a refit.
struct RunRigs {
  std::optional<Rig> own;
  std::optional<Rig> corrected;

  RunRigs(const Run& run, const ReductionChoices& choices) {
    if (!run.rig.empty()) own = parse_rig(run.rig, fmt::format("the rig file stored with run {}", run.id));
    if (choices.rig_text) corrected = parse_rig(*choices.rig_text, "--rig");
  }

  [[nodiscard]] const std::optional<Rig>& in_force() const { return corrected ? corrected : own; }
};

Geometry chosen_geometry(const Run& run, const RunRigs& rigs, const ReductionChoices& choices) {
  Geometry geometry =
      rigs.corrected && !rigs.corrected->reference_geometry ? rigs.corrected->geometry : run.geometry;
  const bool area_follows_radius = geometry.area == sphere_area(geometry.r_hot);
  geometry.r_hot = choices.r_hot.value_or(geometry.r_hot);
  geometry.r_cold = choices.r_cold.value_or(geometry.r_cold);
  geometry.area = choices.area.value_or(area_follows_radius ? sphere_area(geometry.r_hot) : geometry.area);
  validate(geometry);
  return geometry;
}

std::optional<ManometerHead> chosen_head(const RunRigs& rigs, const ReductionChoices& choices) {
  if (choices.transpiration_off) return std::nullopt;
  auto head = rigs.in_force() ? rigs.in_force()->head : std::nullopt;
  if (choices.head_temperature) {
    head = head.value_or(ManometerHead{});
    head->temperature = *choices.head_temperature;
  }
  if (head && choices.tube_diameter) head->tube_diameter = *choices.tube_diameter;
  return head;
}

ReductionSetup setup_for(const Run& run, const RunRigs& rigs, const ReductionChoices& choices) {
  ReductionSetup setup{.gas = run.gas,
                       .area = chosen_geometry(run, rigs, choices).area,
                       .head = chosen_head(rigs, choices),
                       .t_hot = run.t_hot,
                       .t_cold = run.t_cold};
  const auto& rig = rigs.in_force();
  if (!rig) return setup;
  setup.calibration = rig->calibration;
  setup.lead_resistance = rig->lead_resistance;
  setup.pumping_speeds = rig->pumping_speeds();
  setup.u_relative_flow = rig->uncertainty.flow.value_or(0);
  for (const auto& gas : rig->gases) {
    if (gas.full_scale && rig->uncertainty.flow_full_scale) {
      setup.u_flow[gas.name()] = *gas.full_scale * *rig->uncertainty.flow_full_scale;
    }
  }
  // A corrected calibration is given in order to be used, even where T_H was once stated.
  if (rigs.corrected && rigs.corrected->calibration) setup.t_hot.reset();
  return setup;
}

/// A sample's value under the corrected rig. One that the run's own rig did not convert, such as a
/// logger's column in Pa, stays as it is.
double corrected_value(const RigChannel* own, const RigChannel* corrected, double value, double raw) {
  if (corrected == nullptr) return value;
  if (corrected->constant) return *corrected->constant;
  if (own == nullptr || own->constant || (raw == value && channel_value(*own, raw) != value)) return value;
  if (own->signal != corrected->signal) {
    throw InputError(
        fmt::format("--rig: [channel.{}] describes another kind of signal than the run recorded; "
                    "start from the run's own rig file (`knudsen show RUN --rig-text`)",
                    own->name));
  }
  return channel_value(*corrected, raw);
}

Channels window_samples(Database& db, RunId run, const std::vector<std::string>& names, const Window& window,
                        const RunRigs& rigs) {
  Channels samples;
  for (const auto& name : names) {
    const RigChannel* const own = rigs.own ? rigs.own->find_channel(name) : nullptr;
    const RigChannel* const corrected = rigs.corrected ? rigs.corrected->find_channel(name) : nullptr;
    Series& series = samples[name];
    visit_samples(db, run, name, {window.start, window.end}, [&](double time, double value, double raw) {
      series.time.push_back(time);
      series.value.push_back(corrected_value(own, corrected, value, raw));
    });
  }
  return samples;
}

void warn_of_setup(RunPoints& result, const Run& run, const ReductionSetup& setup) {
  const auto outside = std::find_if(result.points.begin(), result.points.end(), [&](const Point& point) {
    return setup.calibration && !setup.t_hot && point.voltage && !setup.calibration->covers(point.t_hot);
  });
  if (outside != result.points.end()) {
    const auto& calibrated = setup.calibration->points();
    result.warnings.push_back(fmt::format(
        "T_H = {:.1f} K lies outside the heater's calibration ({:.1f} to {:.1f} K), and 1 K is 2 % in α; "
        "calibrate over a wider range and refit with --rig",
        outside->t_hot, calibrated.front().temperature, calibrated.back().temperature));
  }
  for (const auto& component : run.gas) {
    if (setup.head && !has_transpiration_constants(*component.species)) {
      result.warnings.push_back(
          fmt::format("{} has no transpiration constants, so those of N2 are used", component.species->name));
    }
  }
  const bool speeds_known = std::all_of(run.gas.begin(), run.gas.end(), [&](const Component& component) {
    return setup.pumping_speeds.contains(component.species->name);
  });
  if (run.origin == RunOrigin::acquired && run.gas.size() > 1 && !speeds_known) {
    result.warnings.emplace_back(
        "the rig gives no pumping_speed for each gas, so the chamber's composition is taken to be the flow "
        "ratio; "
        "a lighter gas is usually pumped faster");
  }
}

/// What the ramp itself doubted stays with every later fit.
void warn_of_history(RunPoints& result, Database& db, const Run& run, const std::vector<Window>& windows) {
  for (const auto& event : load_events(db, run.id)) {
    if (event.kind == "doubt") result.warnings.push_back(event.message);
  }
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

RunPoints points_from_samples(Database& db, const Run& run, const std::vector<Window>& windows,
                              const ReductionChoices& choices) {
  const RunRigs rigs(run, choices);
  ReductionSetup setup = setup_for(run, rigs, choices);
  const auto stored = load_points(db, run.id, run.reduction);
  // A vacuum power that was stated at import has no window; the points remember it.
  if (!stored.empty()) setup.vacuum_power = stored.front().baseline;

  const auto names = sampled_channels(db, run.id);
  std::vector<WindowAverage> averages;
  averages.reserve(windows.size());
  for (const auto& window : windows) {
    averages.push_back(average_window(window, window_samples(db, run.id, names, window, rigs), setup));
  }
  RunPoints result{chosen_geometry(run, rigs, choices), reduce(averages, setup)};
  const auto exclusions = load_exclusions(db, run.id);
  for (auto& point : result.points) point.excluded = exclusions.contains(point.index);
  if (result.points == stored) result.reduction = run.reduction;
  warn_of_history(result, db, run, windows);
  warn_of_setup(result, run, setup);
  return result;
}

/// Imported points keep no raw readings, so a rig that converts them differently cannot be applied.
void require_same_conversions(const RunRigs& rigs) {
  if (!rigs.own || !rigs.corrected) return;
  for (const auto& own : rigs.own->channels) {
    const RigChannel* const corrected = rigs.corrected->find_channel(own.name);
    const auto differs_at = [&](double raw) {
      return channel_value(own, raw) != channel_value(*corrected, raw);
    };
    if (corrected != nullptr && (differs_at(1) || differs_at(100))) {
      throw InputError(
          fmt::format("--rig changes [channel.{}], but the run holds points and no raw readings; "
                      "import its file again with that rig",
                      own.name));
    }
  }
}

/// T_H, and the power lost in the leads, under a corrected rig.
void recalibrate_heater(Point& point, const RunRigs& rigs) {
  if (!rigs.corrected || !point.voltage || !point.current) return;
  const auto before = heater_state(*point.voltage, *point.current, rigs.own ? rigs.own->lead_resistance : 0);
  const auto after = heater_state(*point.voltage, *point.current, rigs.corrected->lead_resistance);
  if (rigs.corrected->calibration) point.t_hot = rigs.corrected->calibration->temperature(after.resistance);
  point.q *= after.power / before.power;
  if (point.baseline) *point.baseline *= after.power / before.power;
}

bool changes_transpiration(const ReductionChoices& choices) {
  return choices.transpiration_off || choices.head_temperature || choices.tube_diameter || choices.rig_text;
}

}  // namespace

RunPoints adjust_points(const Run& run, std::vector<Point> points, const ReductionChoices& choices) {
  const RunRigs rigs(run, choices);
  ReductionSetup setup = setup_for(run, rigs, choices);
  require_same_conversions(rigs);
  if (!changes_transpiration(choices)) setup.head.reset();
  RunPoints result{chosen_geometry(run, rigs, choices), std::move(points)};

  bool from_power = run.baseline_unknown;
  for (auto& point : result.points) {
    if (point.baseline || run.baseline_unknown) {
      from_power = true;
      point.q *= run.geometry.area / setup.area;
      if (point.u_q) *point.u_q *= run.geometry.area / setup.area;
    }
    recalibrate_heater(point, rigs);
    if (changes_transpiration(choices)) correct_transpiration(point, run.gas, setup.head);
  }
  if (!from_power && setup.area != run.geometry.area && choices.area) {
    result.warnings.emplace_back("--area changes nothing here: the table gave q, not power");
  }
  warn_of_setup(result, run, setup);
  return result;
}

RunPoints run_points(Database& db, const Run& run, const ReductionChoices& choices) {
  if (run.samples > 0) {
    if (const auto windows = load_windows(db, run.id); !windows.empty())
      return points_from_samples(db, run, windows, choices);
  }
  const ReductionId imported = first_reduction(db, run.id);
  auto points = load_points(db, run.id, imported);
  if (!changes_transpiration(choices) && !choices.area && !choices.r_hot) {
    RunPoints result = adjust_points(run, std::move(points), choices);
    result.reduction = imported;
    return result;
  }
  RunPoints result = adjust_points(run, points, choices);
  if (result.points == points) {
    result.reduction = imported;
  } else if (result.points == load_points(db, run.id, run.reduction)) {
    result.reduction = run.reduction;
  }
  return result;
}

RunPoints stored_points(Database& db, const Run& run, const ReductionChoices& choices) {
  const RunRigs rigs(run, choices);
  RunPoints result{.geometry = chosen_geometry(run, rigs, choices),
                   .points = load_points(db, run.id, run.reduction),
                   .reduction = run.reduction};
  warn_of_history(result, db, run, load_windows(db, run.id));
  warn_of_setup(result, run, setup_for(run, rigs, choices));
  return result;
}

ReductionId keep_points(Database& db, const Run& run, const RunPoints& points) {
  if (points.reduction == 0)
    return add_reduction(db, run.id, points.points, run.status == RunStatus::running);
  if (points.reduction != run.reduction) set_latest_reduction(db, run.id, points.reduction);
  return points.reduction;
}

ReductionSetup reduction_setup(const Run& run, const ReductionChoices& choices) {
  return setup_for(run, RunRigs(run, choices), choices);
}

}  // namespace knudsen
