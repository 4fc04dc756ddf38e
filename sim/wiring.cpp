#include "sim/wiring.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen::sim {
namespace {

InstrumentPlan plan_mixer(const SimulatedRig& rig, Apparatus& apparatus) {
  if (rig.mixer.mks946) {
    InstrumentPlan plan{.name = "mixer", .driver = "mks-946", .framing = Framing::mks};
    plan.devices.push_back(make_mks946(apparatus, Mks946Role::mixer));
    return plan;
  }
  InstrumentPlan plan{.name = "mixer", .driver = "alicat", .baud = 19200};
  for (std::size_t supply = 0; supply < apparatus.supplies().size(); ++supply) {
    plan.devices.push_back(make_alicat(apparatus, supply, rig.mixer));
  }
  return plan;
}

InstrumentPlan plan_meter(std::string name, const std::vector<Signal>& signals, const SimulatedRig& rig,
                          Apparatus& apparatus) {
  const MeterModel& model = meter_model(rig.meter);
  InstrumentPlan plan{.name = std::move(name), .driver = rig.meter, .baud = model.baud, .signals = signals};
  if (model.keithley && !rig.tcp) plan.framing = Framing::cr;
  plan.devices.push_back(make_meter(apparatus, model, signals, rig.tcp || rig.prologix));
  return plan;
}

std::vector<InstrumentPlan> plan_meters(const std::vector<Signal>& signals, const SimulatedRig& rig,
                                        Apparatus& apparatus) {
  std::vector<InstrumentPlan> meters;
  if (meter_model(rig.meter).scanner) {
    meters.push_back(plan_meter("meter", signals, rig, apparatus));
  } else {
    for (const Signal signal : signals)
      meters.push_back(plan_meter(fmt::format("{}_meter", channel_of(signal)), {signal}, rig, apparatus));
  }
  if (!rig.prologix) return meters;
  std::vector<std::unique_ptr<Device>> devices;
  devices.reserve(meters.size());
  for (InstrumentPlan& meter : meters) devices.push_back(std::move(meter.devices.front()));
  std::vector<InstrumentPlan> adapter;
  adapter.push_back({.name = "gpib", .baud = 115200, .on_bus = std::move(meters)});
  adapter.front().devices.push_back(make_prologix(std::move(devices)));
  return adapter;
}

InstrumentPlan plan_readout(const SimulatedRig& rig, Apparatus& apparatus) {
  InstrumentPlan plan{.name = "readout", .driver = rig.readout, .signals = {Signal::pressure}};
  const bool has_valve = rig.control == Control::controller;
  if (rig.readout == "mks-pr4000b") {
    plan.devices.push_back(make_pr4000b(apparatus, has_valve));
  } else if (rig.readout == "mks-946" || rig.readout == "mks-937b") {
    const auto role = has_valve ? Mks946Role::pressure_controller : Mks946Role::gauge;
    plan.framing = Framing::mks;
    plan.devices.push_back(make_mks946(apparatus, rig.readout == "mks-946" ? role : Mks946Role::old_937b));
  } else if (rig.readout == "pfeiffer-tpg") {
    plan.framing = Framing::enquiry;
    plan.devices.push_back(make_tpg262(apparatus));
  } else if (rig.readout == "pdr2000") {
    plan.driver = "line";
    plan.framing = Framing::letter;
    plan.devices.push_back(make_pdr2000(apparatus));
  } else {
    throw InputError(
        fmt::format("--readout: unknown readout \"{}\"; choose from mks-946, mks-937b, mks-pr4000b, pdr2000, "
                    "pfeiffer-tpg",
                    printable(rig.readout)));
  }
  return plan;
}

InstrumentPlan plan_bath(const SimulatedRig& rig, Apparatus& apparatus) {
  InstrumentPlan plan{.name = "bath", .driver = rig.bath, .signals = {Signal::bath_temperature}};
  if (rig.bath == "julabo") {
    plan.baud = 4800;
    plan.devices.push_back(make_julabo(apparatus));
  } else if (rig.bath == "lauda") {
    plan.devices.push_back(make_lauda(apparatus));
  } else {
    throw InputError(
        fmt::format("--bath: unknown bath \"{}\"; choose from julabo, lauda", printable(rig.bath)));
  }
  return plan;
}

/// What a fault of this kind can strike. Where the first is empty, it strikes all unless told.
std::vector<std::string> fault_targets(Fault::Kind kind, const SimulatedRig& rig,
                                       const std::vector<SimulatedInstrument>& instruments) {
  using Kind = Fault::Kind;
  if (kind == Kind::air_leak) return {"chamber"};
  if (kind == Kind::bath_drift) return {"bath"};
  std::vector<std::string> targets;
  if (kind == Kind::overload) {
    for (const Signal signal :
         {Signal::pressure, Signal::heater_voltage, Signal::heater_current, Signal::bath_temperature}) {
      targets.emplace_back(channel_of(signal));
    }
  } else {
    targets.emplace_back();
  }
  const bool on_port = kind == Kind::unplug || kind == Kind::deaf;
  const bool on_line = kind == Kind::silence || kind == Kind::garbage || kind == Kind::late || on_port;
  if (on_line) {
    for (const SimulatedInstrument& instrument : instruments) targets.push_back(instrument.plan().name);
  }
  if (kind == Kind::stuck_valve && rig.control != Control::flow) targets.emplace_back("inlet");
  if (on_port || (on_line && rig.mixer.mks946)) return targets;
  for (const Species* gas : supplied_gases(rig)) targets.emplace_back(gas->name);
  return targets;
}

}  // namespace

std::vector<InstrumentPlan> plan_instruments(const SimulatedRig& rig, Apparatus& apparatus) {
  std::vector<Signal> metered{Signal::heater_voltage, Signal::heater_current};
  if (rig.readout.empty()) metered.insert(metered.begin(), Signal::pressure);
  if (rig.bath.empty()) metered.push_back(Signal::bath_temperature);

  std::vector<InstrumentPlan> plans;
  plans.push_back(plan_mixer(rig, apparatus));
  if (!rig.readout.empty()) plans.push_back(plan_readout(rig, apparatus));
  for (InstrumentPlan& plan : plan_meters(metered, rig, apparatus)) plans.push_back(std::move(plan));
  if (!rig.bath.empty()) plans.push_back(plan_bath(rig, apparatus));
  return plans;
}

Fault with_checked_target(Fault fault, const SimulatedRig& rig,
                          const std::vector<SimulatedInstrument>& instruments) {
  std::vector<std::string> targets = fault_targets(fault.kind, rig, instruments);
  if (fault.target.empty()) fault.target = targets.front();
  if (std::find(targets.begin(), targets.end(), fault.target) != targets.end()) return fault;
  std::erase(targets, "");
  throw InputError(fmt::format("--fault {} cannot be on \"{}\"; on this rig choose from {}",
                               fault_name(fault.kind), printable(fault.target), join(targets, ", ")));
}

}  // namespace knudsen::sim
