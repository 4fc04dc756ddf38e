#include "daq/bench/set_gas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/constants.hpp"
#include "daq/safety/safety.hpp"

namespace knudsen {
namespace {

std::string flow_range_text(double least, double most) {
  if (std::isinf(most)) return fmt::format("{:.4g} sccm or more", least / sccm);
  return fmt::format("{:.4g} to {:.4g} sccm", least / sccm, most / sccm);
}

void check_pressure_order(const Rig& rig, double pressure) {
  if (rig.control.mode != RigControl::Mode::controller) {
    throw InputError(
        fmt::format("{} has no pressure controller in [pressure_control]; set a flow alone", rig.file));
  }
  const RigChannel* gauge = rig.find_channel(channel::pressure);
  if (gauge && gauge->full_scale && pressure > *gauge->full_scale) {
    throw InputError(
        fmt::format("{:g} Pa is above the gauge's full scale of {:.4g} Pa", pressure, *gauge->full_scale));
  }
  if (const auto limit = rig.limits.pressure.value; limit && pressure > *limit) {
    throw InputError(fmt::format("{:g} Pa is above the limit of {:g} Pa in {}", pressure, *limit, rig.file));
  }
}

}  // namespace

SpeciesValues split_flow(const Rig& rig, const Composition& gas, double total) {
  SpeciesValues flows;
  std::string complaint;
  double least_total = 0;
  double most_total = std::numeric_limits<double>::infinity();
  for (const auto& [species, fraction] : gas) {
    const RigGas& supply = rig.controller_of(*species);
    const double least = supply.lowest_flow();
    const double most = supply.full_scale.value_or(std::numeric_limits<double>::infinity());
    const double flow = fraction * total;
    flows[supply.name()] = std::min(flow, most);
    least_total = std::max(least_total, least / fraction);
    most_total = std::min(most_total, most / fraction);
    if (flow != 0 && (flow * flow_range_slack < least || flow > most * flow_range_slack)) {
      complaint = fmt::format("{:.6g} sccm of {} is outside its controller's range of {}", flow / sccm,
                              supply.name(), flow_range_text(least, most));
    }
  }
  if (complaint.empty()) return flows;
  if (least_total > most_total) {
    complaint += "; no total flow gives this mixture";
  } else if (gas.size() > 1) {
    complaint += "; this mixture needs a total of " + flow_range_text(least_total, most_total);
  }
  throw FlowOutOfRange(complaint);
}

std::vector<GasReading> set_gas(LiveRig& live, const Composition& gas, double total,
                                std::optional<double> pressure, const std::filesystem::path& store) {
  const Rig& rig = live.rig();
  for (const auto& component : gas) static_cast<void>(rig.controller_of(*component.species));
  if (pressure) check_pressure_order(rig, *pressure);
  for (const auto& instrument : rig.instruments) {
    if (!instrument.flow_units.empty() || (pressure && instrument.pressure_loop))
      live.connect(instrument.name);
  }
  const SpeciesValues flows = split_flow(rig, gas, total);

  SafeState safe(live, bench_oversight(store));
  live.set_flows(flows);
  if (pressure) live.set_pressure(*pressure);
  std::vector<GasReading> readings;
  for (const auto& supply : rig.gases) {
    if (supply.instrument.empty()) continue;
    const FlowReading reading = live.instrument(supply.instrument).flow_control()->read_flow(supply.unit);
    readings.push_back({supply.species, reading, reading.problem});
  }
  if (stop_signalled()) throw Interrupted("stopped by a signal; the gas is shut off");
  safe.release();
  return readings;
}

}  // namespace knudsen
