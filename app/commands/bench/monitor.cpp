#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "app/cli/rig_access.hpp"
#include "app/cli/store_access.hpp"
#include "app/console/monitor_view.hpp"
#include "app/output/output.hpp"
#include "app/output/snapshot_output.hpp"
#include "daq/bench/watch.hpp"

namespace knudsen {
namespace {

/// Goes on with the instruments that answer, and throws if none does.
std::vector<InstrumentIdentity> connect_what_answers(LiveRig& live) {
  std::vector<InstrumentIdentity> identities;
  for (const auto& settings : live.rig().instruments) {
    try {
      identities.push_back({settings.name, settings.driver, live.connect(settings.name)});
    } catch (const InstrumentError&) {
      continue;  // the first poll names it
    }
  }
  if (identities.empty()) {
    const Snapshot snapshot = live.poll();
    if (snapshot.samples(0).empty()) require_whole(snapshot);
  }
  return identities;
}

class Monitor {
 public:
  Monitor(LiveRig& live, const Arguments& arguments)
      : live_(live), displays_(readable_displays(live.rig())), quiet_(arguments.json()), view_(live.rig()) {
    const auto identities = connect_what_answers(live);
    if (!arguments.has("--record")) return;
    recording_.emplace(open_notebook(arguments, IfMissing::create), live.rig(), identities);
    print_progress(fmt::format("Recording as run {}.", recording_->run()));
  }

  /// False if it was asked to stop before the time was up.
  bool watch(double interval, double duration) {
    const Clock& clock = live_.clock();
    const double start = clock.now();
    for (double next = start;;) {
      take_reading(start, interval);
      next = std::max(next + interval, clock.now());
      if (next - start > duration) return true;
      if (!wait_unless_stopped(clock, next)) return false;
    }
  }

  void finish(RunStatus status, const std::string& reason) {
    if (recording_ && !recording_->finish(status, reason)) {
      print_warning("the last samples wait beside the store, and the next command takes them in");
    }
  }

  [[nodiscard]] Json summary() const {
    Json object = snapshot_json(latest_, live_.rig());
    for (const auto& display : displays_)
      object["drift"][display.channel] = or_null(drifts_.of(display.channel));
    object["readings"] = readings_;
    object["run"] = recording_ ? Json(recording_->run()) : Json();
    return object;
  }

 private:
  void take_reading(double start, double interval) {
    latest_ = live_.poll();
    ++readings_;
    const double elapsed = latest_.time - start;
    for (const auto& display : displays_)
      drifts_.add(display.channel, elapsed, latest_.value(display.channel));
    auto events = live_.take_events();
    for (auto& event : events) {
      event.time = std::max(event.time - start, 0.0);
      if (event.kind != "retry")
        view_.interject(fmt::format("{:.0f} s, {}: {}", event.time, event.kind, event.message));
    }
    if (recording_) {
      recording_->add(latest_.samples(elapsed), events);
      recording_->publish(latest_, elapsed, interval);
    }
    if (!quiet_) view_.show(latest_, drifts_, elapsed);
    require_output_written();
  }

  LiveRig& live_;
  std::vector<Display> displays_;
  bool quiet_;
  MonitorView view_;
  Drifts drifts_;
  Snapshot latest_;
  std::int64_t readings_ = 0;
  std::optional<MonitorRecording> recording_;
};

int run_monitor(const Arguments& arguments) {
  const double interval = arguments.positive("--interval", Dimension::time).value_or(1);
  const auto duration = arguments.positive("--duration", Dimension::time);
  Bench bench(arguments);
  Monitor monitor(bench.live, arguments);
  bool ran_out = false;
  try {
    ran_out = monitor.watch(interval, duration.value_or(std::numeric_limits<double>::infinity()));
  } catch (const std::exception& error) {
    monitor.finish(RunStatus::failed, error.what());
    throw;
  }
  // Without a duration, a stop is the only end there is.
  const bool cut_short = duration && !ran_out;
  monitor.finish(cut_short ? RunStatus::interrupted : RunStatus::complete,
                 cut_short ? "stopped by " + stop_reason().value_or("a signal") : "");
  if (arguments.json()) print_json(monitor.summary());
  return stop_signalled() ? 130 : 0;
}

}  // namespace

Command monitor_command() {
  return {"monitor",
          Group::bench,
          "Watch every channel and flow, with its drift",
          "knudsen monitor --rig rig.toml\nknudsen monitor --rig rig.toml --record --duration \"2 h\"",
          bench_options({{"--interval", "TIME", "Between readings (default 1 s)"},
                         {"--duration", "TIME", "Stop after this long (default: at Ctrl-C)"},
                         {"--record", "", "Store the samples as a run"}}),
          run_monitor};
}

}  // namespace knudsen
