#include "sim/wiring.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen::sim {
namespace {

StationPlan plan_mixer(const Setup& setup, Apparatus& apparatus) {
  if (setup.mixer.mks946) {
    StationPlan plan{.name = "mixer", .driver = "mks-946", .framing = Framing::mks};
    plan.devices.push_back(make_mks946(apparatus, Mks946Role::mixer));
    return plan;
  }
  StationPlan plan{.name = "mixer", .driver = "alicat", .baud = 19200};
  for (std::size_t supply = 0; supply < apparatus.supplies().size(); ++supply) {
    plan.devices.push_back(make_alicat(apparatus, supply, setup.mixer));
  }
  return plan;
}

StationPlan plan_meter(std::string name, const std::vector<Signal>& signals, const Setup& setup,
                       Apparatus& apparatus) {
  const MeterModel& model = meter_model(setup.meter);
  StationPlan plan{.name = std::move(name), .driver = setup.meter, .baud = model.baud, .signals = signals};
  plan.devices.push_back(make_meter(apparatus, model, signals, setup.tcp));
  return plan;
}

StationPlan plan_readout(const Setup& setup, Apparatus& apparatus) {
  StationPlan plan{.name = "readout", .driver = setup.readout, .signals = {Signal::pressure}};
  const bool has_valve = setup.control == Control::controller;
  if (setup.readout == "mks-pr4000b") {
    plan.devices.push_back(make_pr4000b(apparatus, has_valve));
  } else if (setup.readout == "mks-946" || setup.readout == "mks-937b") {
    const auto role = has_valve ? Mks946Role::pressure_controller : Mks946Role::gauge;
    plan.framing = Framing::mks;
    plan.devices.push_back(make_mks946(apparatus, setup.readout == "mks-946" ? role : Mks946Role::old_937b));
  } else if (setup.readout == "pdr2000") {
    plan.driver = "line";
    plan.framing = Framing::letter;
    plan.devices.push_back(make_pdr2000(apparatus));
  } else {
    throw InputError(
        fmt::format("--readout: unknown readout \"{}\"; choose from mks-946, mks-937b, mks-pr4000b, pdr2000",
                    printable(setup.readout)));
  }
  return plan;
}

StationPlan plan_bath(const Setup& setup, Apparatus& apparatus) {
  StationPlan plan{.name = "bath", .driver = setup.bath, .signals = {Signal::bath_temperature}};
  if (setup.bath == "julabo") {
    plan.baud = 4800;
    plan.devices.push_back(make_julabo(apparatus));
  } else if (setup.bath == "lauda") {
    plan.devices.push_back(make_lauda(apparatus));
  } else {
    throw InputError(
        fmt::format("--bath: unknown bath \"{}\"; choose from julabo, lauda", printable(setup.bath)));
  }
  return plan;
}

/// What a fault of this kind can strike. Where the first is empty, it strikes all unless told.
std::vector<std::string> fault_targets(Fault::Kind kind, const Setup& setup,
                                       const std::vector<Station>& stations) {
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
  const bool on_line =
      kind == Kind::silence || kind == Kind::garbage || kind == Kind::late || kind == Kind::unplug;
  if (on_line) {
    for (const Station& station : stations) targets.push_back(station.plan().name);
  }
  if (kind == Kind::stuck_valve && setup.control != Control::flow) targets.emplace_back("inlet");
  if (kind == Kind::unplug || (on_line && setup.mixer.mks946)) return targets;
  for (const Species* gas : supplied_gases(setup)) targets.emplace_back(gas->name);
  return targets;
}

}  // namespace

std::vector<StationPlan> plan_stations(const Setup& setup, Apparatus& apparatus) {
  std::vector<Signal> metered{Signal::heater_voltage, Signal::heater_current};
  if (setup.readout.empty()) metered.insert(metered.begin(), Signal::pressure);
  if (setup.bath.empty()) metered.push_back(Signal::bath_temperature);

  std::vector<StationPlan> plans;
  plans.push_back(plan_mixer(setup, apparatus));
  if (!setup.readout.empty()) plans.push_back(plan_readout(setup, apparatus));
  if (meter_model(setup.meter).scanner) {
    plans.push_back(plan_meter("meter", metered, setup, apparatus));
  } else {
    for (const Signal signal : metered) {
      plans.push_back(plan_meter(fmt::format("{}_meter", channel_of(signal)), {signal}, setup, apparatus));
    }
  }
  if (!setup.bath.empty()) plans.push_back(plan_bath(setup, apparatus));
  return plans;
}

Fault aimed_fault(Fault fault, const Setup& setup, const std::vector<Station>& stations) {
  std::vector<std::string> targets = fault_targets(fault.kind, setup, stations);
  if (fault.target.empty()) fault.target = targets.front();
  if (std::find(targets.begin(), targets.end(), fault.target) != targets.end()) return fault;
  std::erase(targets, "");
  throw InputError(fmt::format("--fault {} cannot be on \"{}\"; on this rig choose from {}",
                               fault_name(fault.kind), printable(fault.target), join(targets, ", ")));
}

}  // namespace knudsen::sim
