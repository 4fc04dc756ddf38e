#include "daq/rig/flow_setpoints.hpp"

#include <cmath>
#include <exception>
#include <utility>
#include <vector>

#include "base/constants.hpp"
#include "base/error.hpp"

namespace knudsen {

void FlowSetpoints::set(const SpeciesValues& flows) {
  for (const auto& [name, flow] : flows) {
    if (flow > 0) static_cast<void>(rig_.controller_of(species_named(name)));
  }
  std::vector<std::pair<const RigGas*, double>> raised;
  std::exception_ptr first_failure;
  for (const auto& gas : rig_.gases) {
    if (gas.instrument.empty()) continue;
    const auto wanted = flows.find(gas.species->name);
    const double flow = wanted == flows.end() ? 0 : wanted->second;
    const auto sent = sent_.find(gas.species);
    if (flow > (sent == sent_.end() ? 0 : sent->second.flow)) {
      raised.emplace_back(&gas, flow);
      continue;
    }
    try {
      send(gas, flow);
    } catch (const InstrumentError&) {
      if (!first_failure) first_failure = std::current_exception();
    }
  }
  if (first_failure) std::rethrow_exception(first_failure);
  for (const auto& [gas, flow] : raised) send(*gas, flow);
}

void FlowSetpoints::send(const RigGas& gas, double flow) {
  const auto sent = sent_.find(gas.species);
  if (sent != sent_.end() && sent->second.flow == flow) return;
  const bool open = sent != sent_.end() && sent->second.flow > 0;
  sent_.erase(gas.species);
  FlowControl& control = control_of_(gas);
  if (flow > 0 && !open) control.select_gas(gas.unit, *gas.species);
  const double confirmed = control.set_flow(gas.unit, flow);
  sent_[gas.species] = {flow, confirmed};
}

void FlowSetpoints::forget_lost(const Snapshot& snapshot) {
  for (const auto& gas : snapshot.gases) {
    const auto sent = sent_.find(gas.species);
    if (sent == sent_.end()) continue;
    const double confirmed = sent->second.confirmed;
    if (!gas.reading || std::abs(gas.reading->setpoint.value_or(confirmed) - confirmed) > 1e-6 * sccm)
      sent_.erase(sent);
  }
}

}  // namespace knudsen
