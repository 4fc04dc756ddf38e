#include "daq/bench/monitor.hpp"

#include "base/statistics.hpp"
#include "db/spool/recover.hpp"

namespace knudsen {
namespace {

constexpr double drift_window = 60;  // s
constexpr std::size_t fewest_drift_values = 4;
constexpr std::size_t kept_drift_values = 10;

RunId begin_monitored_run(Database& db, const LiveLock& lock, const Rig& rig) {
  clear_up_after_crash(db, lock);
  return insert_run(db, {.origin = RunOrigin::monitored,
                         .simulated = rig.simulated(),
                         .geometry = rig.geometry,
                         .reference_geometry = rig.reference_geometry,
                         .rig = rig.text});
}

}  // namespace

void Drifts::add(const std::string& channel, double time, std::optional<double> value) {
  Series& series = recent_[channel];
  if (!value) {
    series = {};
    return;
  }
  series.time.push_back(time);
  series.value.push_back(*value);
  while (series.time.size() > kept_drift_values && series.time.front() < time - drift_window) {
    series.time.erase(series.time.begin());
    series.value.erase(series.value.begin());
  }
}

std::optional<double> Drifts::of(std::string_view channel) const {
  const auto found = recent_.find(channel);
  if (found == recent_.end() || found->second.time.size() < fewest_drift_values) return std::nullopt;
  return fit_trend(found->second.time, found->second.value).slope.value;
}

MonitorRecording::MonitorRecording(Database db, const Rig& rig,
                                   const std::vector<InstrumentIdentity>& identities)
    : lock_(db.file()), run_(begin_monitored_run(db, lock_, rig)), recorder_(std::move(db), lock_, run_) {
  for (const auto& identity : identities) recorder_.write(identity);
}

void MonitorRecording::add(const std::vector<Sample>& samples, const std::vector<Event>& events) {
  if (!samples.empty()) recorder_.write(samples);
  for (const auto& event : events) recorder_.write(event);
  recorder_.check();
}

bool MonitorRecording::finish(RunStatus status, const std::string& reason) {
  recorder_.write(RunOutcome{status, reason});
  return recorder_.flush();
}

}  // namespace knudsen
