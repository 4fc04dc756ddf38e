// The sampling loop of a run. Every sample passes through next(), so signals, requests, limits and faults
// are seen in every state, and the ramp above need only know of good readings.
#pragma once

#include "daq/recording/live_link.hpp"
#include "daq/recording/recorder.hpp"
#include "daq/rig/live_rig.hpp"
#include "daq/safety/limit_checker.hpp"
#include "daq/safety/safety.hpp"

namespace knudsen {

struct TimedReading {
  double time;  // s since the run began
  PointValues values;
  std::vector<Sample> samples;  // all since the last reading, also from polls that were not whole
  bool disturbed = false;       // the gas was off or the machine asleep, so the step starts again
  bool accepted = false;        // someone has said `accept`
};

void keep_samples(Channels& channels, const std::vector<Sample>& samples);

class Sampler {
 public:
  Sampler(LiveRig& live, SafeState& safe, const Plan& plan, Recorder& recorder, LiveLink& link);

  /// The run's clock reads `time` now.
  void begin_run(int position, double time);
  [[nodiscard]] double now() const;

  /// Takes effect before the next sample, and again after a pause or an outage.
  void demand(const Demand& demand);

  /// Samples until there is a good reading; through a pause, that is after it.
  /// Throws Interrupted, Aborted, InstrumentError or StoreError when the run must stop.
  TimedReading next(Pace pace = Pace::measuring);

  /// Until end_keeping, every sample is also added to these channels, and a scanner does not rest in a pause.
  const Channels& begin_keeping() { return kept_.emplace(); }
  void end_keeping() { kept_.reset(); }

  /// The ramp's part of the live status; the sampler adds its own and publishes it.
  LiveStatus& status() { return status_; }
  /// Publishes that sampling has ended.
  void finish();
  /// For the time left: this step should take `step` seconds more, and all later ones `later`.
  void expect(double step, double later);
  /// Seconds since the first sample, without pauses.
  [[nodiscard]] double active_time() const { return active_time_; }

  void record(Record record) { recorder_.write(std::move(record)); }
  /// Stores an event and tells the person.
  void report(std::string kind, const std::string& message, Notice::Kind how = Notice::Kind::news);
  void warn(const std::string& message) { report("warning", message, Notice::Kind::warning); }

 private:
  struct Pause {
    double since;
    std::optional<Breach> breach;    // none if a person asked for it
    std::optional<bool> gas_is_off;  // as last reported
  };

  void await_next_sample();
  void note_stall();
  void obey(Request request);
  void pause(const std::optional<Breach>& breach);
  void carry_on(const std::string& why);
  void apply_demand();
  void send(const Demand& demand);
  void report_shut_off(Pause& pause);
  void pass_on_events();
  void act_on(const Inspection& inspection);
  void show(const Snapshot& snapshot);
  void publish();

  LiveRig& live_;
  SafeState& safe_;
  const Plan& plan_;
  Recorder& recorder_;
  LiveLink& link_;
  LimitChecker limit_checker_;
  ScanPacer pacer_;
  LiveStatus status_;
  std::optional<Channels> kept_;
  std::vector<std::string> instrument_doubts_;  // they hold for every run

  int position_ = 0;
  double origin_ = 0;  // the rig's clock when the run's read zero
  double due_ = 0;
  std::optional<double> last_poll_;
  double active_time_ = 0;
  double step_end_ = 0;  // in active time
  double later_steps_ = 0;
  Demand wanted_;
  Demand sent_;
  double standing_setpoint_ = 0;  // the last that the pressure controller confirmed
  bool confirmed_ = false;
  std::string refusal_;  // why sent_ is not confirmed
  std::string missing_;
  std::string untold_hold_;  // why the gas is to be shut off, until that has been tried and notified
  std::optional<Pause> pause_;
  bool long_outage_ = false;
  int outages_ = 0;  // under the present demand
  bool disturbed_ = false;
  bool accepted_ = false;
};

}  // namespace knudsen
