#include "daq/bench/monitor.hpp"

#include <chrono>
#include <system_error>

#include "base/files.hpp"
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
    : lock_(db.file()),
      run_(begin_monitored_run(db, lock_, rig)),
      simulated_(rig.simulated()),
      recorder_(std::move(db), lock_, run_) {
  for (const auto& identity : identities) recorder_.write(identity);
}

void MonitorRecording::add(const std::vector<Sample>& samples, const std::vector<Event>& events) {
  if (!samples.empty()) recorder_.write(samples);
  for (const auto& event : events) recorder_.write(event);
  recorder_.check();
}

void MonitorRecording::publish(const Snapshot& snapshot, double time, double interval) {
  const Json readouts{
      {"run", run_},          {"simulated", simulated_},         {"time", time},
      {"interval", interval}, {"readings", snapshot.readings()}, {"alarms", snapshot.problems()}};
  try {
    publish_live_file(lock_.folder(), lock_.folder().readouts, json_text(readouts));
  } catch (const std::system_error&) {
    return;  // watchers see them grow old; a failing disk is the recorder's to report
  }
}

bool MonitorRecording::finish(RunStatus status, const std::string& reason) {
  recorder_.write(RunOutcome{status, reason});
  return recorder_.flush();
}

Json monitor_readouts(const std::filesystem::path& store) {
  if (!is_live(store)) return nullptr;
  try {
    const auto file = LiveFolder(store).readouts;
    const auto age = std::chrono::file_clock::now() - std::filesystem::last_write_time(file);
    Json readouts = Json::parse(read_file(file));
    readouts["age"] = std::chrono::duration<double>(age).count();
    return readouts;
  } catch (const std::exception&) {
    return nullptr;  // it is a campaign that records
  }
}

}  // namespace knudsen
