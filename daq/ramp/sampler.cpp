#include "daq/ramp/sampler.hpp"

#include <fmt/format.h>

#include "base/error.hpp"

namespace knudsen {

void keep_samples(Channels& channels, const std::vector<Sample>& samples) {
  for (const Sample& sample : samples) {
    Series& series = channels[sample.channel];
    series.time.push_back(sample.time);
    series.value.push_back(sample.value);
  }
}

Sampler::Sampler(LiveRig& live, SafeState& safe, const Plan& plan, Recorder& recorder, LiveLink& link)
    : live_(live),
      safe_(safe),
      plan_(plan),
      recorder_(recorder),
      link_(link),
      limit_checker_(live.rig(), plan.checks),
      pacer_(live.rig(), plan) {
  status_.simulated = live.rig().simulated();
  status_.manual = live.rig().control.mode == RigControl::Mode::manual;
  status_.run_count = plan.run_count();
}

void Sampler::begin_run(int position, double time) {
  position_ = position;
  origin_ = live_.clock().now() - time;
  limit_checker_.reset_bath();
  for (const std::string& doubt : instrument_doubts_)
    recorder_.write(Event{.time = time, .kind = "doubt", .message = doubt});
}

double Sampler::now() const { return live_.clock().now() - origin_; }

void Sampler::demand(const Demand& demand) {
  if (demand != wanted_) outages_ = 0;
  wanted_ = demand;
}

TimedReading Sampler::next(Pace pace) {
  std::vector<Sample> unseen;
  while (true) {
    await_next_sample();
    apply_demand();
    const Scan scan = pacer_.due(live_.clock().now(), pause_ && !kept_ ? Pace::waiting : pace);
    const Snapshot snapshot = live_.poll(scan);
    if (const auto bath = snapshot.value(channel::bath_temperature); bath && scan == Scan::all)
      pacer_.note_bath(*bath);
    const double time = snapshot.time - origin_;
    std::vector<Sample> samples = snapshot.samples(time);
    note_stall();
    if (pause_ || long_outage_ || disturbed_) unseen.clear();
    unseen.insert(unseen.end(), samples.begin(), samples.end());
    if (kept_) keep_samples(*kept_, samples);
    recorder_.write(std::move(samples));
    pass_on_events();
    show(snapshot);

    const bool held = pause_ || long_outage_;
    const Inspection inspection = limit_checker_.inspect(snapshot, sent_, refusal_);
    act_on(inspection);
    publish();
    // One odd reading is not to count twice for being held over.
    if (!inspection.values && !pause_ && !long_outage_) pacer_.hurry();
    if (!inspection.values || held || pause_ || scan == Scan::nothing) continue;
    return {time, *inspection.values, std::move(unseen), std::exchange(disturbed_, false),
            std::exchange(accepted_, false)};
  }
}

// In slices, so that a long sample interval delays no signal or request.
void Sampler::await_next_sample() {
  const Clock& clock = live_.clock();
  due_ = std::max(due_ + plan_.sample_interval, clock.now());
  do {
    clock.sleep_until(std::min(due_, clock.now() + 0.05 * clock.rate()));
    throw_if_stopped();
    recorder_.check();
    for (const std::string& news : safe_.take_guard_news()) report("guard", news, Notice::Kind::warning);
    const auto requests = link_.take_requests();
    if (requests.empty()) continue;
    for (const Request request : requests) obey(request);
    apply_demand();
    publish();
  } while (clock.now() < due_);
}

// Samples from both sides of a hole would pass for one long, quiet plateau.
void Sampler::note_stall() {
  constexpr double least_wall_time = 2;   // s; a busy machine may cause less
  constexpr double least_bench_time = 5;  // s
  const double rate = live_.clock().rate();
  const double stall = safe_.take_longest_stall() * rate;
  if (stall < std::max(least_wall_time * rate, least_bench_time)) return;
  disturbed_ = true;
  last_poll_.reset();
  report("gap",
         fmt::format("no samples for {:.0f} s, while the machine slept or the program stood still; the step "
                     "starts again",
                     stall),
         Notice::Kind::warning);
}

void Sampler::obey(Request request) {
  if (request == Request::abort) throw Aborted("aborted on request");
  if (request == Request::accept) accepted_ = !pause_;
  if (request == Request::pause) pause(std::nullopt);
  if (request == Request::proceed && pause_) {
    if (pause_->breach) limit_checker_.reset_bath();
    carry_on("continued on request");
  }
}

void Sampler::pause(const std::optional<Breach>& breach) {
  pause_ = Pause{now(), breach};
  disturbed_ = true;
  accepted_ = false;
  untold_hold_ = breach ? breach->reason : "paused on request";
  report("pause",
         fmt::format("paused{}; {}", breach ? ": " + breach->reason : " on request",
                     status_.manual ? "close the leak valve if you leave" : "shutting off the gas"),
         breach ? Notice::Kind::warning : Notice::Kind::news);
}

void Sampler::carry_on(const std::string& why) {
  pause_.reset();
  untold_hold_.clear();
  report("continue", why + "; the step settles again");
}

void Sampler::apply_demand() {
  const Demand demand = pause_ || long_outage_ ? Demand{} : wanted_;
  if (!confirmed_ || demand != sent_) send(demand);
  if (pause_) report_shut_off(*pause_);
  if (!untold_hold_.empty())
    link_.notify({Notification::Kind::paused, std::exchange(untold_hold_, {}), !confirmed_});
}

void Sampler::report_shut_off(Pause& pause) {
  if (std::exchange(pause.gas_is_off, confirmed_) == confirmed_) return;
  if (!confirmed_) {
    report("unsafe", fmt::format("GAS MAY STILL BE FLOWING, so close the cylinders by hand: {}", refusal_),
           Notice::Kind::warning);
  } else {
    report("safe",
           status_.manual ? "only the leak valve can let gas in" : "the gas is off until you continue");
  }
}

void Sampler::send(const Demand& demand) {
  sent_ = demand;
  refusal_.clear();
  // Each gets its own attempt: one instrument's silence must not keep the other's gas on.
  const auto attempt = [&](const auto& command) {
    try {
      command();
    } catch (const InstrumentError& error) {
      if (refusal_.empty()) refusal_ = error.what();
    }
  };
  attempt([&] { live_.set_flows(demand.flows); });
  const bool may_set_pressure = refusal_.empty() || demand.setpoint <= standing_setpoint_;
  if (live_.rig().control.mode == RigControl::Mode::controller && may_set_pressure) {
    attempt([&] {
      live_.set_pressure(demand.setpoint);
      standing_setpoint_ = demand.setpoint;
    });
  }
  confirmed_ = refusal_.empty();
  if (!confirmed_) disturbed_ = true;
}

void Sampler::pass_on_events() {
  for (Event& event : live_.take_events()) {
    event.time = std::max(0.0, event.time - origin_);
    if (event.kind == "doubt") instrument_doubts_.push_back(event.message);
    if (event.kind == "gap" || event.kind == "doubt" || event.kind == "notice")
      link_.tell({Notice::Kind::warning, event.message});
    if (event.kind == "recovered") {
      link_.tell({Notice::Kind::news, event.message});
      confirmed_ = false;  // a controller that lost its power has forgotten its set-point
    }
    recorder_.write(std::move(event));
  }
}

void Sampler::act_on(const Inspection& inspection) {
  missing_ = inspection.missing;
  if (inspection.long_outage && !long_outage_) {
    // Such as a gauge that this demand drives off its scale, and that recovers whenever the gas is off.
    if (++outages_ > 5) throw InstrumentError("readings keep failing at this step: " + inspection.missing);
    disturbed_ = true;
    untold_hold_ = "shutting off the gas until readings return: " + inspection.missing;
    report("alarm", untold_hold_, Notice::Kind::warning);
  }
  long_outage_ = inspection.long_outage;
  if (!long_outage_ && !pause_) untold_hold_.clear();

  if (inspection.breach && inspection.breach->action == RigLimit::Action::abort)
    throw Aborted(inspection.breach->reason);
  if (inspection.breach && !pause_) pause(inspection.breach);
  if (!pause_ || !pause_->breach) return;
  if (inspection.values && pause_->breach->clears_itself) {
    carry_on("back within the limit");
  } else if (waiting_time(live_.rig(), now() - pause_->since) > plan_.checks.pause_timeout) {
    throw Aborted(
        fmt::format("paused for more than {:g} s: {}", plan_.checks.pause_timeout, pause_->breach->reason));
  }
}

void Sampler::expect(double step, double later) {
  step_end_ = active_time_ + step;
  later_steps_ = later;
}

void Sampler::show(const Snapshot& snapshot) {
  if (!pause_) active_time_ += snapshot.time - last_poll_.value_or(snapshot.time);
  last_poll_ = snapshot.time;
  status_.time_left = std::max(step_end_ - active_time_, 0.0) + later_steps_;
  status_.time = snapshot.time - origin_;
  status_.updated =
      std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
  status_.readings = snapshot.readings();
}

void Sampler::finish() {
  long_outage_ = false;
  pause_.reset();
  status_.state = "finishing";
  status_.step = "fitting";
  status_.prompt.clear();
  status_.time_left = 0;
  publish();
}

void Sampler::publish() {
  LiveStatus status = status_;
  status.run = recorder_.run_at(position_);
  safe_.note_run(status.run);
  if (pause_ || long_outage_) status.unsafe = refusal_;
  if (!status.unsafe.empty()) status.alarms.emplace_back("GAS MAY STILL BE FLOWING");
  if (pause_) {
    status.state = "paused";
    status.prompt.clear();
    if (pause_->breach) status.alarms.push_back(pause_->breach->reason);
  }
  if (!missing_.empty()) status.alarms.push_back(missing_);
  link_.publish(status);
}

void Sampler::report(std::string kind, const std::string& message, Notice::Kind how) {
  recorder_.write(Event{.time = now(), .kind = std::move(kind), .message = message});
  link_.tell({how, message});
  if (how == Notice::Kind::prompt) link_.notify({Notification::Kind::needs_person, message});
}

}  // namespace knudsen
