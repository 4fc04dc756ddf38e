#include "daq/ramp/step_runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>

#include "base/error.hpp"

namespace knudsen {
namespace {

constexpr double rough_tolerance = 0.01;
constexpr double longest_dead_time = 120;  // s before gas need show in the chamber
constexpr int most_flow_corrections = 12;
/// A signal below this share of the plan's largest is held to the same absolute precision as that share.
constexpr double smallest_signal_share = 0.1;

// The heat loss per kelvin, which a drifting bath leaves alone.
double heater_conductance(double power, double t_hot, double t_cold) { return power / (t_hot - t_cold); }

double typical_gas_conductance(const Conditions& conditions, double pressure) {
  constexpr double typical_alpha = 0.5;
  const double flux = sherman_flux(typical_alpha * free_molecular_slope(conditions) * pressure,
                                   1 / continuum_flux(conditions));
  return heater_conductance(flux * conditions.geometry.area, conditions.t_hot, conditions.t_cold);
}

SettlingRule without_dwell(SettlingRule rule) {
  rule.dwell.reset();
  return rule;
}

// A baseline's error is in every point of the run.
SettlingRule for_baseline(SettlingRule rule) {
  rule.tolerance /= 4;
  rule.min_time = std::min(2 * rule.min_time, rule.max_time);
  return rule;
}

}  // namespace

StepRunner::StepRunner(Sampler& sampler, const Rig& rig, const Plan& plan, Composition gas)
    : sampler_(sampler),
      rig_(rig),
      plan_(plan),
      gas_(std::move(gas)),
      inlet_(rig, gas_),
      latest_(sampler.next().values) {}

void StepRunner::purge(bool gas_changed, bool brief, PlateauWatcher on_plateau) {
  reach_roughly(0, 0);
  zero_ = latest_.pressure;
  sampler_.status().step = "purge";
  if (brief && rig_.control.mode == RigControl::Mode::controller) {
    pass(plan_.pressures.back(), {.step = plan_.purge_time}, false, "purging");
  } else if (!manual()) {
    reach_roughly(plan_.pressures.back(), plan_.purge_time, std::move(on_plateau));
  } else if (is_metered(rig_, gas_)) {
    sampler_.status().state = "purging";
    sampler_.demand(inlet_.demand(plan_.pressures.back(), zero_));
    for (double end = sampler_.now() + plan_.purge_time; sampler_.now() < end;) {
      if (sampler_.next(Pace::waiting).disturbed) end = sampler_.now() + plan_.purge_time;
    }
  } else if (gas_changed) {
    await_new_gas();
  }
}

void StepRunner::await_new_gas() {
  LiveStatus& status = sampler_.status();
  status.state = "waiting";
  status.prompt =
      fmt::format("Connect {} to the leak valve and flush the line, then accept", format_composition(gas_));
  sampler_.report("prompt", status.prompt, Notice::Kind::prompt);
  while (!sampler_.next(Pace::waiting).accepted) {
  }
  status.prompt.clear();
}

void StepRunner::reach_roughly(double target, double least_time, PlateauWatcher on_plateau) {
  Approach approach = begin_approach(target, without_dwell(plan_.settling));
  approach.averaged = false;
  approach.on_plateau = std::move(on_plateau);
  restart(approach);
  while (true) {
    const double time = follow(approach).time;
    if (!approach.near || time < approach.began + least_time) continue;
    const auto plateau = approach.settler->rough_pressure(rough_tolerance);
    if (plateau && target > 0 && *plateau > zero_) {
      learn_from_plateau(approach, *plateau);
      speeds_[target] = total_of(approach.demand.flows) / (*plateau - zero_);
    }
    if (plateau || time > approach.deadline || (approach.accepted && !manual())) break;
  }
  last_plateau_ = target;
}

void StepRunner::learn_from_plateau(const Approach& approach, double reading) {
  inlet_.learn(approach.demand, reading - zero_);
  if (!approach.on_plateau || reading <= zero_) return;
  Point point{.p = reading - zero_, .t_cold = latest_.t_cold};
  correct_transpiration(point, gas_, rig_.head);
  // The zero is rough too.
  const double u = rough_tolerance * (point.p + smallest_signal_share * approach.target);
  approach.on_plateau({{point.p, u}, approach.demand.flows});
}

TakenStep StepRunner::measure(double target) {
  Approach approach = begin_approach(target, target > 0 ? plan_.settling : for_baseline(plan_.settling));
  const Inlet trusted = inlet_;
  TakenStep step = take(approach);
  if (!flow_explains_pressure(approach)) {
    // Either air is leaking in, or the pump is slower at this pressure. With the gas off, only air remains.
    sampler_.warn(
        fmt::format("{} has more pressure than its flow explains; checking the vacuum and taking it again",
                    sampler_.status().step));
    inlet_ = trusted;
    reach_roughly(0, 0);
    approach = begin_approach(target, plan_.settling);
    step = take(approach);
  }
  if (target > 0 && pressure() > 0) speeds_[target] = total_of(approach.demand.flows) / pressure();
  return step;
}

Window StepRunner::pass(double target, const TransientRule& rule, bool held, std::string_view state) {
  constexpr std::size_t fewest_readings = 6;
  const double duration = held ? rule.hold : rule.step;
  const double length = held ? 2 * rule.step : target > 0 ? rule.step / 2 : rule.step;
  Approach approach = begin_approach(target, plan_.settling);
  approach.averaged = false;
  approach.transient = true;
  restart(approach);
  struct GaugeReading {
    double time;
    double pressure;
  };
  std::deque<GaugeReading> recent;
  while (true) {
    const double began = approach.began;
    const double time = follow(approach).time;
    if (target > 0) sampler_.status().state = state;
    if (approach.began != began || (target > 0 && !approach.near)) recent.clear();
    recent.push_back({time, pressure()});
    while (recent.size() > fewest_readings && time - recent[1].time >= length) recent.pop_front();
    const bool full = recent.size() >= fewest_readings && time - recent.front().time >= length;
    if (!approach.near || !full || time < approach.began + duration) continue;
    // A baseline's zero is extrapolated, and that must not have far to go.
    const double fall = recent.front().pressure - pressure();
    if (target > 0 || fall <= rough_tolerance * plan_.pressures.back() || time > approach.deadline) break;
  }
  return end_step(target, recent.front().time, recent.back().time, held);
}

Window StepRunner::end_step(double target, double start, double end, bool settled) {
  const int direction = last_plateau_ > pressure() ? -1 : 1;
  last_plateau_ = target > 0 ? pressure() : 0;
  return {.kind = target > 0 ? Window::Kind::point : Window::Kind::baseline,
          .start = start,
          .end = end,
          .target_pressure = target,
          .direction = target > 0 ? direction : 0,
          .settled = settled};
}

bool StepRunner::flow_explains_pressure(const Approach& approach) const {
  if (!closes_flow_loop(approach) || speeds_.empty()) return true;
  const auto distance = [&](const auto& entry) { return std::abs(std::log(entry.first / approach.target)); };
  const auto nearest = std::min_element(speeds_.begin(), speeds_.end(), [&](const auto& a, const auto& b) {
    return distance(a) < distance(b);
  });
  return pressure() * nearest->second <= 1.05 * total_of(approach.demand.flows) + flow_slack(rig_);
}

bool StepRunner::closes_flow_loop(const Approach& approach) const {
  return rig_.control.mode == RigControl::Mode::flow && approach.target > 0 && !approach.rule.dwell &&
         !approach.accepted;
}

TakenStep StepRunner::take(Approach& approach) {
  restart(approach);
  Channels samples;
  double start = 0;
  double end = 0;
  while (approach.settler->phase() != Settler::Phase::done) {
    const TimedReading reading = follow(approach);
    if (approach.settler->phase() == Settler::Phase::settling) {
      samples.clear();
      continue;
    }
    if (samples.empty()) start = reading.time;
    end = reading.time;
    keep_samples(samples, reading.samples);
  }
  return {end_step(approach.target, start, end, approach.settler->settled()), std::move(samples)};
}

void StepRunner::set_baseline(const WindowAverage& baseline) {
  zero_ = baseline.reading.value;
  vacuum_conductance_ = heater_conductance(baseline.power.value, baseline.t_hot, baseline.t_cold);
}

StepRunner::Approach StepRunner::begin_approach(double target, const SettlingRule& rule) {
  Approach approach{.target = target, .rule = rule, .deadline = sampler_.now() + rule.timeout};
  sampler_.status().target_pressure = target;
  sampler_.status().state = target > 0 ? "settling" : "pumping";
  if (manual()) {
    approach.prompt =
        target > 0 ? fmt::format("Open the leak valve to {:g} Pa of {}", target, format_composition(gas_))
                   : "Close the leak valve";
    if (!is_near(target)) sampler_.report("prompt", approach.prompt, Notice::Kind::prompt);
  }
  return approach;
}

void StepRunner::restart(Approach& approach) {
  const Conditions conditions{gas_, latest_.t_hot, latest_.t_cold, rig_.geometry};
  const double floor = smallest_signal_share * plan_.pressures.back();
  SignalScale gauge{.floor = floor};
  SignalScale heater{.floor = typical_gas_conductance(conditions, floor)};
  if (approach.target > 0) {
    gauge.zero = zero_;
    heater.zero = vacuum_conductance_;
  }
  approach.began = sampler_.now();
  approach.from = pressure();
  approach.settler.emplace(approach.rule, gauge, heater, approach.began);
  approach.demand = inlet_.demand(as_read(approach.target), zero_);
  sampler_.demand(approach.demand);
}

TimedReading StepRunner::follow(Approach& approach) {
  // A person at the leak valve needs to see the pressure follow. The transient method uses every sample:
  // with a third of the scans, its error in α doubles.
  const bool waits = !approach.transient && approach.settler->phase() == Settler::Phase::settling &&
                     (approach.near || !manual());
  TimedReading reading = sampler_.next(waits ? Pace::waiting : Pace::measuring);
  latest_ = reading.values;
  if (reading.disturbed) {
    approach.deadline = reading.time + approach.rule.timeout;
    if (!manual()) last_plateau_ = pressure();
    restart(approach);
  }
  // At a leak valve, the first `accept` only says which pressure; the plateau is still awaited.
  if (reading.accepted && (approach.accepted || !manual())) approach.settler->stop_waiting();
  approach.accepted = approach.accepted || reading.accepted;
  approach.near = approach.accepted || is_near(approach.target) || (approach.rule.dwell && !manual());

  if (!approach.near && manual()) {
    approach.deadline = reading.time + approach.rule.timeout;
    restart(approach);
  }
  if (++approach.reading_count > 100 && !approach.near && reading.time > approach.deadline) give_up(approach);
  approach.settler->add(reading.time, latest_.pressure,
                        heater_conductance(latest_.power, latest_.t_hot, latest_.t_cold),
                        !approach.near || !approach.averaged);
  correct_flow(approach);
  show(approach);
  return reading;
}

// The loop on total flow corrects once per plateau, and so needs no tuning and adds no noise to a point.
void StepRunner::correct_flow(Approach& approach) {
  if (!closes_flow_loop(approach) || approach.corrections >= most_flow_corrections) return;
  const double aim = as_read(approach.target);
  const double expected = inlet_.reachable(aim);
  if (pressure() <= 1.5 * std::max(expected, approach.from)) {
    const bool responded = std::abs(pressure() - approach.from) > 0.2 * std::abs(expected - approach.from);
    if (!responded && sampler_.now() < approach.began + longest_dead_time) return;
    if (std::abs(pressure() - expected) <= plan_.pressure_tolerance * expected) return;
    const auto plateau = approach.settler->rough_pressure(rough_tolerance);
    if (!plateau || std::abs(*plateau - zero_ - expected) <= plan_.pressure_tolerance * expected) return;
    learn_from_plateau(approach, *plateau);
  } else {
    inlet_.learn(approach.demand, pressure());  // it is overshooting: waiting would only make that worse
  }
  ++approach.corrections;
  approach.deadline = sampler_.now() + approach.rule.timeout;
  last_plateau_ = pressure();
  restart(approach);
}

bool StepRunner::is_near(double target) const {
  if (target <= 0) {
    const bool left_last_point = !manual() || last_plateau_ <= 0 || pressure() < last_plateau_ / 2;
    return latest_.pressure <= plan_.checks.base_pressure && left_last_point;
  }
  const double aim = as_read(target);
  if (manual()) return std::abs(pressure() - aim) <= std::min(aim / 4, std::abs(aim - last_plateau_) / 2);
  return pressure() > aim / 2 && pressure() < 2 * std::max(aim, inlet_.reachable(aim));
}

double StepRunner::as_read(double pressure) const {
  if (!rig_.head || pressure <= 0) return pressure;
  return pressure / transpiration_ratio(gas_, pressure, latest_.t_cold, *rig_.head);
}

void StepRunner::show(const Approach& approach) {
  LiveStatus& status = sampler_.status();
  status.prompt = approach.near ? "" : approach.prompt;
  if (approach.settler->phase() != Settler::Phase::settling) {
    status.state = "averaging";
  } else if (!approach.near && manual()) {
    status.state = "waiting";
  } else if (approach.near && approach.averaged) {
    status.state = "settling";
  } else if (approach.target <= 0) {
    status.state = "pumping";
  } else {
    status.state = approach.averaged ? "settling" : "purging";
  }
}

void StepRunner::give_up(const Approach& approach) const {
  if (approach.target <= 0) {
    throw BadVacuum(fmt::format(
        "with the gas off the gauge still reads {:.3g} Pa, above checks.base_pressure ({:g} Pa); "
        "look for an air leak with `knudsen leak-check`, or zero the gauge and check its full_scale",
        latest_.pressure, plan_.checks.base_pressure));
  }
  throw InstrumentError(fmt::format(
      "the pressure stays at {:.3g} Pa where {:g} Pa is asked for; look for a stuck or shut valve, "
      "or too little flow for the pump",
      pressure(), approach.target));
}

}  // namespace knudsen
