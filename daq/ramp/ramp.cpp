#include "daq/ramp/ramp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "daq/ramp/run_checks.hpp"
#include "fitting/alpha/alpha.hpp"

namespace knudsen {

namespace {

/// In the plan's order. A plan may hold a pressure twice, on the way up and down.
std::vector<double> unfinished_pressures(std::vector<double> planned, const std::vector<double>& finished) {
  for (const double pressure : finished) {
    const auto found = std::find(planned.begin(), planned.end(), pressure);
    if (found != planned.end()) planned.erase(found);
  }
  return planned;
}

}  // namespace

Ramp::Ramp(Sampler& sampler, const Rig& rig, const Plan& plan, std::vector<std::string> doubts,
           const SwappedControllers& swapped)
    : sampler_(sampler),
      rig_(rig),
      plan_(plan),
      doubts_(std::move(doubts)),
      swapped_(swapped),
      transient_(plan.transient) {}

void Ramp::take(const Run& run, RunSoFar so_far) {
  const PlannedRun planned = planned_run(plan_, run.position);
  so_far_ = std::move(so_far);
  if (so_far_.transient.fell_back) transient_.reset();
  if (so_far_.transient.known) response_ = so_far_.transient.known;
  const std::vector<double> targets = unfinished_pressures(planned.pressures, so_far_.finished);
  begin(run, planned, static_cast<int>(planned.pressures.size() - targets.size()));
  report_doubts(run.gas);

  if (planned.purge || !step_runner_) {
    const bool gas_changed = planned.purge && run.position > 0 && so_far_.baselines == 0;
    step_runner_.emplace(sampler_, rig_, plan_, run.gas)
        .purge(gas_changed, transient_.has_value(), [this](const Throughput& plateau) {
          test_pressure_scale({&plateau, 1});
        });
    count_step();
  }
  try {
    if (transient_ && take_transient(planned, TransientRule(*transient_))) return;
    take_baseline("opening baseline");
    for (const double target : targets) take_point(target);
    if (averages_.size() > 1) close_run();
  } catch (const BadVacuum& error) {
    if (averages_.size() <= 1) throw;
    if (transient_) update_points();  // only a stored point can be excluded
    exclude_points();
    throw BadVacuum(
        fmt::format("{}. The points since the opening baseline are excluded, and `resume` takes them again",
                    error.what()));
  }
}

void Ramp::begin(const Run& run, const PlannedRun& planned, int points_done) {
  setup_ = reduction_setup(recorded_setup(run));
  averages_.clear();
  LiveStatus& status = sampler_.status();
  status.composition = format_composition(run.gas);
  status.state = "starting";
  status.step = "pump-out";
  status.run_number = run.position + 1;
  status.point_count = static_cast<int>(planned.pressures.size());
  status.points_done = points_done;
  status.alpha = status.u_alpha = std::nullopt;
  sampler_.report(so_far_.segment > 0 ? "resume" : "start",
                  fmt::format("{} run {} of {}: {}, repeat {}", so_far_.segment > 0 ? "resuming" : "starting",
                              status.run_number, status.run_count, status.composition, run.repeat));

  steps_left_ = steps_from(plan_, run.position) - points_done + (planned.purge || step_runner_ ? 0 : 1);
  expect_steps();
  if (transient_) expect_transient_runs(*transient_, run.position);
}

void Ramp::report_doubts(const Composition& gas) {
  const auto swap = is_metered(rig_, gas) ? swapped_.warning(gas) : std::nullopt;
  if (swap && std::exchange(told_of_swap_, true)) {
    sampler_.record(Event{.time = sampler_.now(), .kind = "doubt", .message = *swap});
  } else if (swap) {
    sampler_.report("doubt", *swap, Notice::Kind::warning);
  }
  for (const std::string& doubt : so_far_.doubts) sampler_.report("doubt", doubt, Notice::Kind::warning);
  for (const std::string& doubt : std::exchange(doubts_, {})) sampler_.warn(doubt);
}

// Not stored as a doubt: each fit makes the test again, under the Setup then in force.
void Ramp::test_pressure_scale(std::span<const Throughput> states) {
  if (told_of_scale_ || told_of_swap_ || !under_flow_control(rig_)) return;
  const auto pumping = fit_pumping(states);
  const auto warning = pumping ? pressure_scale_warning(*pumping, rig_) : std::nullopt;
  told_of_scale_ = warning.has_value();
  if (warning) sampler_.warn(*warning);
}

const WindowAverage& Ramp::take_window(double target, int index) {
  TakenStep plateau = step_runner_->measure(target);
  plateau.window.index = index;
  plateau.window.segment = so_far_.segment;
  averages_.push_back(average_window(plateau.window, plateau.samples, setup_));
  sampler_.record(plateau.window);
  if (!plateau.window.settled && !plan_.settling.dwell) {
    sampler_.warn(fmt::format("{} did not settle; it is stored with that flag", sampler_.status().step));
  }
  count_step();
  return averages_.back();
}

void Ramp::take_baseline(const std::string& step) {
  sampler_.status().step = step;
  const WindowAverage& baseline = take_window(0, ++so_far_.baselines);
  step_runner_->set_baseline(baseline);
  if (averages_.size() > 1) update_points();
  require_vacuum(poor_vacuum(baseline, plan_.checks));
}

void Ramp::take_point(double target) {
  const int index = ++so_far_.points_taken;
  LiveStatus& status = sampler_.status();
  status.step = fmt::format("point {} of {}", status.points_done + 1, status.point_count);
  take_window(target, index);
  ++status.points_done;
  const Point point = update_points();
  const std::string number = index == status.points_done ? "" : fmt::format(", stored as point {}", index);
  sampler_.report("point",
                  fmt::format("{}: {:.4g} Pa, {:.4g} W/m²{}", status.step, point.p, point.q, number));
  const bool automatic = rig_.control.mode != RigControl::Mode::manual;
  if (automatic && std::abs(point.p / target - 1) > 2 * plan_.pressure_tolerance) {
    sampler_.warn(
        fmt::format("point {} is at {:.3g} Pa, for the rig could not hold {:g} Pa", index, point.p, target));
  }
}

// Nothing tells when the air came in, so no point since the last good baseline can be trusted.
void Ramp::exclude_points() {
  for (const WindowAverage& average : averages_) {
    if (average.window.kind != Window::Kind::point) continue;
    sampler_.record(ExcludedPoint{average.window.index, std::string(leak_exclusion)});
  }
}

void Ramp::close_run() {
  take_baseline("closing baseline");
  require_vacuum(leak_between_baselines(averages_));
  for (const auto& doubt : {large_baseline_drift(averages_), pressure_without_flow(averages_, rig_)}) {
    if (doubt) sampler_.report("doubt", *doubt, Notice::Kind::warning);
  }
}

// A baseline cut short by a fixed dwell or by `accept` may just not have been pumped down yet.
void Ramp::require_vacuum(const std::optional<std::string>& problem) {
  if (!problem) return;
  if (averages_.back().window.settled)
    throw BadVacuum(*problem + "; look for an air leak with `knudsen leak-check`");
  sampler_.report("doubt", *problem + "; either it had not settled or air leaks in, and α is in doubt",
                  Notice::Kind::warning);
}

Point Ramp::update_points() {
  FitData data{setup_.gas, rig_.geometry, so_far_.points};
  const std::vector<Point> points = reduce(averages_, setup_);
  data.points.insert(data.points.end(), points.begin(), points.end());
  if (!transient_) test_pressure_scale(throughputs(points, averages_, setup_.gas));
  sampler_.record(ProvisionalPoints{data.points});
  if (const auto alpha = running_alpha(data, {.alpha_wall = rig_.alpha_wall})) {
    sampler_.status().alpha = alpha->value;
    sampler_.status().u_alpha = alpha->u;
  }
  return data.points.back();
}

void Ramp::count_step() {
  ++steps_done_;
  --steps_left_;
  expect_steps();
}

// The plan's guess counts as one step among those seen.
void Ramp::expect_steps() {
  if (transient_) return;
  const double step = (step_time(plan_).typical + sampler_.active_time() - steady_since_) / (steps_done_ + 1);
  sampler_.expect(step, std::max(steps_left_ - 1, 0) * step);
}

}  // namespace knudsen
