#include "daq/rig/inlet.hpp"

#include <algorithm>
#include <limits>

#include "fitting/reduction/reduction.hpp"

namespace knudsen {
namespace {

// Too low for most pumps, so that the first flow errs towards a low pressure.
constexpr double cautious_pumping_speed = 0.01;  // m³/s

SpeciesValues flows_per_pascal(const Rig& rig, const Composition& gas) {
  const SpeciesValues speeds = rig.pumping_speeds();
  const bool known = has_pumping_speeds(gas, speeds);
  SpeciesValues flows;
  for (const auto& [species, fraction] : gas) {
    flows.emplace(species->name, fraction * (known ? speeds.at(std::string(species->name)) : 1));
  }
  return flows;
}

}  // namespace

double total_of(const SpeciesValues& flows) {
  double total = 0;
  for (const auto& [name, flow] : flows) total += flow;
  return total;
}

bool is_metered(const Rig& rig, const Composition& gas) {
  if (rig.control.mode == RigControl::Mode::manual && !rig.control.flow) return false;
  return std::all_of(gas.begin(), gas.end(), [&](const Component& part) {
    const RigGas* supply = rig.find_gas(*part.species);
    return supply != nullptr && !supply->instrument.empty();
  });
}

SpeciesValues flow_shares(const Rig& rig, const Composition& gas) {
  SpeciesValues shares = flows_per_pascal(rig, gas);
  const double total = total_of(shares);
  for (auto& [name, share] : shares) share /= total;
  return shares;
}

std::optional<double> stated_pumping_speed(const Rig& rig, const Composition& gas) {
  if (has_pumping_speeds(gas, rig.pumping_speeds())) return total_of(flows_per_pascal(rig, gas));
  return rig.pumping_speed;
}

FlowRange total_flow_range(const Rig& rig, const Composition& gas) {
  FlowRange range{0, std::numeric_limits<double>::infinity()};
  for (const auto& [name, share] : flow_shares(rig, gas)) {
    const RigGas& supply = *rig.find_gas(species_named(name));
    range.lowest = std::max(range.lowest, supply.lowest_flow() / share);
    if (supply.full_scale) range.highest = std::min(range.highest, *supply.full_scale / share);
  }
  return range;
}

Inlet::Inlet(const Rig& rig, const Composition& gas)
    : control_(rig.control), speed_(stated_pumping_speed(rig, gas).value_or(cautious_pumping_speed)) {
  if (!is_metered(rig, gas)) return;
  shares_ = flow_shares(rig, gas);
  range_ = total_flow_range(rig, gas);
}

double Inlet::total_flow(double pressure) const {
  if (control_.mode != RigControl::Mode::flow) return control_.flow.value_or(0);
  return std::min(std::max(pressure * speed_, range_.lowest), range_.highest);
}

Demand Inlet::demand(double pressure, double zero) const {
  if (pressure <= 0) return {};
  Demand demand{.flows = shares_};
  for (auto& [name, flow] : demand.flows) flow *= total_flow(pressure);
  if (control_.mode == RigControl::Mode::controller)
    demand.setpoint = std::max(pressure + zero, pressure / 2);
  return demand;
}

double Inlet::reachable(double pressure) const {
  return control_.mode == RigControl::Mode::flow ? total_flow(pressure) / speed_ : pressure;
}

void Inlet::learn(const Demand& demand, double pressure) {
  if (control_.mode != RigControl::Mode::flow || demand.flows.empty()) return;
  // A pressure lost in the gauge's noise says only that more gas is needed.
  const double most = 20 * speed_;
  speed_ = pressure > 0 ? std::min(total_of(demand.flows) / pressure, most) : most;
}

}  // namespace knudsen
