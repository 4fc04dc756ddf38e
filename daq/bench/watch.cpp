#include "daq/bench/watch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "base/constants.hpp"
#include "daq/safety/stop_signals.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {
namespace {

constexpr std::size_t fewest_snapshots = 10;
constexpr double longest_bridged_gap = 10;  // s of wall time
constexpr double stop_check_period = 0.1;   // likewise
constexpr double usable_gauge_share = 0.9;

/// Empty if the snapshot has them all.
std::string first_problem_among(const Snapshot& snapshot, const std::vector<std::string_view>& channels) {
  for (const auto& reading : snapshot.channels) {
    if (!reading.value && std::count(channels.begin(), channels.end(), reading.channel) > 0)
      return reading.problem;
  }
  for (const auto& gas : snapshot.gases) {
    if (!gas.flow() && std::count(channels.begin(), channels.end(), flow_channel(*gas.species)) > 0)
      return gas.problem;
  }
  return {};
}

}  // namespace

bool wait_unless_stopped(const Clock& clock, double time) {
  while (!stop_reason()) {
    if (clock.now() >= time) return true;
    clock.sleep_until(std::min(time, clock.now() + stop_check_period * clock.rate()));
  }
  return false;
}

const RigChannel& require_measured(const Rig& rig, std::string_view channel, std::string_view purpose) {
  const RigChannel* wired = rig.find_channel(channel);
  if (wired != nullptr && !wired->instrument.empty()) return *wired;
  throw InputError(fmt::format("{} needs [channel.{}] with an instrument in {}", purpose, channel, rig.file));
}

double pressure_ceiling(const Rig& rig) {
  constexpr double none = std::numeric_limits<double>::infinity();
  const RigChannel* gauge = rig.find_channel(channel::pressure);
  return std::min(usable_gauge_share * (gauge ? gauge->full_scale.value_or(none) : none),
                  rig.limits.pressure.value.value_or(none));
}

void require_gas_off(LiveRig& live) {
  const Rig& rig = live.rig();
  for (const auto& gas : rig.gases) {
    if (gas.instrument.empty()) continue;
    FlowControl& control = *live.instrument(gas.instrument).flow_control();
    const double idle = idle_flow(control.unit_info(gas.unit));
    const FlowReading reading = control.read_flow(gas.unit);
    if (const double setpoint = reading.setpoint.value_or(0); setpoint > 0) {
      throw std::runtime_error(
          fmt::format("{} is set to flow at {:.2f} sccm; run `knudsen safe --rig {}` first", gas.name(),
                      setpoint / sccm, rig.file));
    }
    if (!reading.problem.empty()) throw InstrumentError(fmt::format("{}: {}", gas.name(), reading.problem));
    if (reading.flow > idle && !reading.setpoint) {
      throw std::runtime_error(fmt::format("{} flows at {:.2f} sccm; run `knudsen safe --rig {}` first",
                                           gas.name(), reading.flow / sccm, rig.file));
    }
    if (reading.flow > idle) {
      throw std::runtime_error(
          fmt::format("{} flows at {:.2f} sccm though it is set to zero; wait, or check its valve",
                      gas.name(), reading.flow / sccm));
    }
  }
}

std::vector<Snapshot> watch_rig(LiveRig& live, const Watch& watch) {
  const Clock& clock = live.clock();
  const double period = std::clamp(1.0, watch.duration / 1000, watch.duration / 30);
  std::vector<Snapshot> snapshots;
  while (snapshots.size() < fewest_snapshots ||
         snapshots.back().time - snapshots.front().time < watch.duration) {
    const double next = clock.now() + period;
    Snapshot snapshot = live.poll();
    if (!snapshots.empty() && watch.enough && watch.enough(snapshot)) break;
    if (const std::string problem = first_problem_among(snapshot, watch.channels); problem.empty()) {
      snapshots.push_back(std::move(snapshot));
    } else if (snapshots.empty() ||
               snapshot.time - snapshots.back().time > longest_bridged_gap * clock.rate()) {
      throw InstrumentError(problem);
    }
    if (!wait_unless_stopped(clock, next)) throw_if_stopped();
  }
  return snapshots;
}

Series series_of(std::span<const Snapshot> snapshots, const std::function<double(const Snapshot&)>& value) {
  Series series;
  for (const auto& snapshot : snapshots) {
    series.time.push_back(snapshot.time);
    series.value.push_back(value(snapshot));
  }
  return series;
}

Series series_of(std::span<const Snapshot> snapshots, std::string_view channel) {
  return series_of(snapshots,
                   [&](const Snapshot& snapshot) { return snapshot.value(channel).value_or(NAN); });
}

bool holds_still(const Series& series, double tolerance) {
  // The noise comes from the median step, which neither a trend nor its curvature inflates much.
  std::vector<double> steps;
  for (std::size_t i = 1; i < series.value.size(); ++i)
    steps.push_back(series.value[i] - series.value[i - 1]);
  const double noise = robust_deviation(steps) / std::numbers::sqrt2;
  const double drift =
      fit_trend(series.time, series.value).slope.value * (series.time.back() - series.time.front());
  const double u_drift = noise * std::sqrt(12 / static_cast<double>(series.value.size()));
  return std::abs(drift) <= std::max(tolerance, 2.5 * u_drift);
}

}  // namespace knudsen
