// The part of Ramp that takes a run by the transient method. See docs/guides/transient.md.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "daq/ramp/ramp.hpp"
#include "daq/ramp/run_checks.hpp"

namespace knudsen {
namespace {

std::string response_text(const HeaterResponse& response, double misfit) {
  const Estimate& share = response.slow_share;
  const std::string slow =
      std::abs(share.value) < std::max(3 * share.u, 5e-4)
          ? "no slow lag shows"
          : fmt::format("{:.2f} % of it by {:.0f} s", 100 * share.value, response.slow_lag.value);
  return fmt::format(
      "the power lags by {:.1f} s, and {}; the samples follow that within {:.3f} % of the signal",
      response.lag.value, slow, 100 * misfit);
}

}  // namespace

// One accident, such as an outage in mid-step, should not cost the night: a run gets a second attempt.
bool Ramp::take_transient(const PlannedRun& planned, const TransientRule& rule) {
  for (int attempt = 1;; ++attempt) {
    TransientReduction reduction = sweep(planned, rule);
    const bool control_failed = reduction.control && !reduction.problem.empty();
    if (reduction.problem.empty() && reduction.uncertainty > plan_.settling.target_uncertainty) {
      reduction.problem = fmt::format(
          "the response leaves the points uncertain by {:.2g} %, above averaging.target_uncertainty; "
          "a longer transient.step would help",
          100 * reduction.uncertainty);
    }
    if (reduction.problem.empty()) {
      accept_sweep(std::move(reduction));
      return true;
    }
    ++so_far_.segment;
    averages_.clear();
    sampler_.status().points_done = 0;
    if (attempt == 1 && !control_failed) {
      sampler_.warn(fmt::format("transient: {}. The run is taken again", reduction.problem));
      continue;
    }
    sampler_.report(std::string(transient_event::fallback),
                    fmt::format("transient: {}. From this run on, the campaign uses the steady method",
                                reduction.problem),
                    Notice::Kind::warning);
    transient_.reset();
    steps_done_ = 0;
    steady_since_ = sampler_.active_time();
    expect_steps();
    return false;
  }
}

TransientReduction Ramp::sweep(const PlannedRun& planned, const TransientRule& rule) {
  LiveStatus& status = sampler_.status();
  sampler_.record(transient_segment_event(sampler_.now(), so_far_.segment, response_));
  const Channels& samples = sampler_.begin_keeping();
  const auto pass = [&](double target, int index, bool held) {
    Window window = step_runner_->pass(target, rule, held);
    window.index = index;
    window.segment = so_far_.segment;
    averages_.push_back(average_window(window, samples, setup_));
    sampler_.record(window);
  };
  status.step = "opening baseline";
  pass(0, ++so_far_.baselines, false);
  const double zero = extrapolated_zero(averages_.back().window, samples).value;
  step_runner_->set_zero(zero);

  const bool controlled = !response_ || has_control_point(plan_, rule, planned.position);
  for (const double target : planned.pressures) {
    const bool held = controlled && target == plan_.pressures.back();
    status.step = fmt::format("point {} of {}{}", status.points_done + 1, status.point_count,
                              held ? ", held as a control" : "");
    pass(target, ++so_far_.points_taken, held);
    ++status.points_done;
    sampler_.report("point", fmt::format("{}: the gauge at {:.4g} Pa", status.step,
                                         averages_.back().reading.value - zero));
  }
  status.step = controlled ? "closing baseline, held as a control" : "closing baseline";
  pass(0, ++so_far_.baselines, controlled);
  TransientReduction reduction = reduce_transient(averages_, samples, setup_, response_);
  sampler_.end_keeping();
  return reduction;
}

void Ramp::accept_sweep(TransientReduction reduction) {
  averages_ = std::move(reduction.averages);
  update_points();
  for (const WindowAverage* baseline : {&averages_.front(), &averages_.back()})
    require_vacuum(poor_vacuum(*baseline, plan_.checks));
  require_vacuum(leak_between_baselines(averages_));
  if (const auto doubt = large_baseline_drift(averages_))
    sampler_.report("doubt", *doubt, Notice::Kind::warning);

  sampler_.report(std::string(transient_event::response),
                  response_text(reduction.response, reduction.misfit));
  if (reduction.control) {
    sampler_.report(std::string(transient_event::control),
                    fmt::format("the settled control points agree with the response in use, at {:+.3f} %",
                                100 * *reduction.control));
  }
  if (reduction.control || !response_) response_ = reduction.response;
}

void Ramp::expect_transient_runs(const TransientRule& rule, int position) {
  double later = 0;
  for (int next = position + 1; next < plan_.run_count(); ++next)
    later += transient_run_time(plan_, rule, next, false);
  sampler_.expect(transient_run_time(plan_, rule, position, !response_), later);
}

}  // namespace knudsen
