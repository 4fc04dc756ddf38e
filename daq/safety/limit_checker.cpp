#include "daq/safety/limit_checker.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr double long_outage_after = 60;  // s
constexpr double flow_patience = 30;      // s
constexpr int fewest_fault_polls = 10;    // a stall in sampling is no evidence of a lasting fault

double demanded_flow(const Demand& demand, const Species& species) {
  const auto flow = demand.flows.find(species.name);
  return flow == demand.flows.end() ? 0 : flow->second;
}

// Every controller counts, idle or not: one that cannot be read may be letting gas in.
std::string missing_readings(const Snapshot& snapshot) {
  if (!point_values_of(snapshot)) return why_no_point_values(snapshot);
  for (const GasReading& gas : snapshot.gases) {
    if (!gas.flow()) return join(snapshot.problems(), "; ");
  }
  return {};
}

}  // namespace

double waiting_time(const Rig& rig, double bench_seconds) {
  return bench_seconds * std::min(1.0, 30 / rig.clock_rate.value_or(1));
}

double flow_slack(const RigGas& gas) { return 0.003 * gas.full_scale.value_or(assumed_flow_scale); }

double flow_slack(const Rig& rig) {
  double slack = 0;
  for (const RigGas& gas : rig.gases) slack = std::max(slack, flow_slack(gas));
  return slack;
}

std::optional<PointValues> point_values_of(const Snapshot& snapshot) {
  const auto pressure = snapshot.value(channel::pressure);
  const auto power = snapshot.value(channel::heater_power);
  const auto t_hot = snapshot.value(channel::heater_temperature);
  const auto t_cold = snapshot.value(channel::bath_temperature);
  if (!pressure || !power || !t_hot || !t_cold || *t_hot < *t_cold + least_overheat) return std::nullopt;
  return PointValues{*pressure, *power, *t_hot, *t_cold};
}

std::string why_no_point_values(const Snapshot& snapshot) {
  const auto problems = snapshot.problems();
  if (!problems.empty()) return join(problems, "; ");
  return "the heater is no warmer than the bath; switch the bridge on, and check its calibration";
}

double LimitChecker::ConditionTimer::note(bool holds, double time) {
  if (!holds || polls == 0) since = time;
  polls = holds ? polls + 1 : 0;
  return time - since;
}

Inspection LimitChecker::inspect(const Snapshot& snapshot, const Demand& demand,
                                 const std::string& unconfirmed) {
  Inspection inspection{.missing = missing_readings(snapshot)};
  if (inspection.missing.empty()) inspection.missing = unconfirmed;
  const double outage = waiting_time(rig_, outage_.note(!inspection.missing.empty(), snapshot.time));
  if (outage > checks_.outage && outage_.polls >= 3) {
    throw InstrumentError(
        fmt::format("gave up after more than {:g} s: {}", checks_.outage, inspection.missing));
  }
  inspection.long_outage = outage > long_outage_after;

  const std::string fault = unconfirmed.empty() ? flow_fault(snapshot, demand) : "";
  if (wrong_flow_.note(!fault.empty(), snapshot.time) > flow_patience &&
      wrong_flow_.polls >= fewest_fault_polls) {
    throw InstrumentError(fault);
  }

  const auto breach = find_breach(snapshot);
  breach_.note(breach.has_value(), snapshot.time);
  if (breach_.polls >= 2) inspection.breach = breach;
  if (inspection.missing.empty() && fault.empty() && !breach) inspection.values = point_values_of(snapshot);
  return inspection;
}

std::string LimitChecker::flow_fault(const Snapshot& snapshot, const Demand& demand) const {
  for (const GasReading& gas : snapshot.gases) {
    const auto flow = gas.flow();
    const double wanted = demanded_flow(demand, *gas.species);
    if (!flow || (gas.reading && gas.reading->ramping) ||
        std::abs(*flow - wanted) <= std::max(0.05 * wanted, flow_slack(*rig_.find_gas(*gas.species)))) {
      continue;
    }
    return fmt::format("{} flows at {:.2f} sccm where {:.2f} sccm is set; {}", gas.species->name,
                       *flow / sccm, wanted / sccm,
                       *flow < wanted ? "its cylinder is empty or shut, or its valve is stuck"
                                      : "its valve is stuck open, so shut its cylinder");
  }
  return {};
}

std::optional<Breach> LimitChecker::find_breach(const Snapshot& snapshot) {
  const auto beyond = [](const RigLimit& limit, std::optional<double> value) {
    return limit.value && value && *value > *limit.value;
  };
  const auto bath = snapshot.value(channel::bath_temperature);
  if (!bath_reference_) bath_reference_ = bath;

  const auto& [pressure_limit, heater_limit, bath_limit] = rig_.limits;
  if (const auto pressure = snapshot.value(channel::pressure); beyond(pressure_limit, pressure)) {
    return Breach{fmt::format("the pressure, {:.4g} Pa, is above the rig file's limit of {:.4g} Pa",
                              *pressure, *pressure_limit.value),
                  pressure_limit.action, false};
  }
  if (const auto heater = snapshot.value(channel::heater_temperature); beyond(heater_limit, heater)) {
    return Breach{fmt::format("the heater temperature, {:.2f} K, is above the rig file's limit of {:.2f} K",
                              *heater, *heater_limit.value),
                  heater_limit.action, false};
  }
  // Once out, it must come well back, or a bath at the limit would pause the run again and again.
  const double margin = breach_.polls >= 2 ? 1.25 : 1;
  if (!bath || !beyond(bath_limit, std::abs(*bath - *bath_reference_) * margin)) return std::nullopt;
  return Breach{
      fmt::format("the bath has drifted from {:.2f} K to {:.2f} K, past the rig file's limit of {:g} K",
                  *bath_reference_, *bath, *bath_limit.value),
      bath_limit.action, true};
}

}  // namespace knudsen
