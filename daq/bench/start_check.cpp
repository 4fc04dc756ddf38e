#include "daq/bench/start_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "base/text.hpp"
#include "daq/safety/limit_checker.hpp"

namespace knudsen {
namespace {

std::string named_remark(const ValueCheck& check) {
  return replace_all(check.channel, "_", " ") + ": " + check.remark;
}

/// Empty if a run can start.
std::string reason_not_to_start(const Snapshot& snapshot, const Rig& rig) {
  for (const ValueCheck& check : judge_snapshot(snapshot, rig)) {
    if (check.stops_a_run) return named_remark(check);
  }
  return point_values_of(snapshot) ? "" : why_no_point_values(snapshot);
}

void require_obedient_controllers(LiveRig& live, const Plan& plan) {
  for (const RigGas& gas : live.rig().gases) {
    const auto needs_it = [&](const Composition& mixture) {
      return is_metered(live.rig(), mixture) && fraction_of(mixture, *gas.species) > 0;
    };
    if (std::none_of(plan.compositions.begin(), plan.compositions.end(), needs_it)) continue;
    std::string problem;
    try {
      problem = setpoint_problem(live.instrument(gas.instrument), gas.unit);
    } catch (const InstrumentError&) {
      continue;  // a reply was lost, which the run knows how to outlast
    }
    if (!problem.empty()) throw InstrumentError(problem);
  }
}

}  // namespace

SwappedControllers::SwappedControllers(LiveRig& live, const Snapshot& snapshot)
    : live_(live), units_(swapped_units(snapshot, live.rig())) {}

SwappedControllers::~SwappedControllers() {
  for (const auto& [gas, label] : units_) {
    try {
      live_.instrument(gas->instrument).flow_control()->select_gas(gas->unit, *label);
    } catch (const std::exception&) {
      continue;  // the gas is off, and the warning has been given
    }
  }
}

std::optional<std::string> SwappedControllers::warning(const Composition& gas) const {
  const auto carries_it = [&](const SwappedUnit& unit) { return fraction_of(gas, *unit.gas->species) > 0; };
  if (std::none_of(units_.begin(), units_.end(), carries_it)) return std::nullopt;
  std::vector<std::string> labels;
  labels.reserve(units_.size());
  for (const auto& [supply, label] : units_) {
    labels.push_back(
        fmt::format("unit {} of [gas.{}] is set for {}", supply->unit, supply->name(), label->name));
  }
  return fmt::format(
      "swapped: the flow controllers are labelled with each other's gases ({}). If the labels are right, the "
      "other gas is measured: exchange the units in the rig file. If not, `knudsen set` relabels them. "
      "Either way, say what a run's gas was with `knudsen amend --gas`",
      join(labels, ", "));
}

StartCheck check_start(LiveRig& live, const Plan& plan) {
  const Rig& rig = live.rig();
  StartCheck start{live.poll(), {}};
  // One lost or odd reading decides nothing.
  const auto in_doubt = [&] {
    return !start.snapshot.problems().empty() || !reason_not_to_start(start.snapshot, rig).empty();
  };
  for (int retry = 0; retry < 20 && in_doubt(); ++retry) {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    start.snapshot = live.poll();
  }
  if (const std::string reason = reason_not_to_start(start.snapshot, rig); !reason.empty()) {
    throw InstrumentError(reason);
  }
  require_obedient_controllers(live, plan);
  for (const ValueCheck& check : judge_snapshot(start.snapshot, rig)) {
    if (check.verdict == Verdict::suspect && !check.remark.starts_with("swapped:"))
      start.doubts.push_back(named_remark(check));
  }
  return start;
}

}  // namespace knudsen
