#include "daq/bench/checkup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "daq/rig/checked_rig.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {
namespace {

/// In K. No resistance thermometer works there, unless its calibration says so.
constexpr double impossible_t_hot = 1300;

// Each of these gives the likely cause of a value that makes no sense, or nothing.

std::string remark_on_pressure(double pressure, const Rig& rig) {
  const auto full_scale = rig.find_channel(channel::pressure)->full_scale;
  if (full_scale && pressure > *full_scale)
    return "above the gauge's full scale: pump down, or check full_scale";
  if (pressure < -0.01 * full_scale.value_or(10)) return "well below zero: zero the gauge, or swap its leads";
  if (const auto limit = rig.limits.pressure.value; limit && pressure > *limit) {
    return fmt::format("above the limit of {:g} Pa", *limit);
  }
  return {};
}

std::string remark_on_bath(double temperature) {
  if (temperature >= zero_celsius - 40 && temperature <= zero_celsius + 100) return {};
  return "not a bath's temperature: check the input, the sensor's four wires and the unit";
}

std::string remark_on_heater_power(const Snapshot& snapshot) {
  if (!snapshot.heater_resistance) return "no current: switch the bridge on, or check the shunt's input";
  if (*snapshot.heater_resistance <= 0)
    return "no voltage across the heater: check its input and lead_resistance";
  return {};
}

bool impossibly_hot(double temperature, const Rig& rig) {
  return rig.calibration &&
         temperature > std::max(impossible_t_hot, 1.5 * rig.calibration->points().back().temperature);
}

std::string remark_on_heater_temperature(double temperature, const Snapshot& snapshot, const Rig& rig) {
  const auto bath = snapshot.value(channel::bath_temperature);
  if (impossibly_hot(temperature, rig)) {
    return fmt::format(
        "T_H = {:.0f} K cannot be right, from {:.5g} Ω far outside the calibration: check the shunt and the "
        "inputs",
        temperature, snapshot.heater_resistance.value_or(0));
  }
  if (bath && std::abs(temperature - *bath) < least_overheat) return "as warm as the bath: the bridge is off";
  if (bath && temperature < *bath) {
    return fmt::format("{:.5g} Ω is colder than the bath: check the calibration, the shunt and the bridge",
                       snapshot.heater_resistance.value_or(0));
  }
  if (const auto limit = rig.limits.heater_temperature.value; limit && temperature > *limit) {
    return fmt::format("above the limit of {:.4g} °C: check the bridge, the shunt and the inputs",
                       *limit - zero_celsius);
  }
  if (rig.calibration && !rig.calibration->covers(temperature)) {
    return fmt::format(
        "{:.5g} Ω is outside the calibration: check the shunt and the inputs, or calibrate further",
        snapshot.heater_resistance.value_or(0));
  }
  return {};
}

std::string remark_on_flow(const FlowReading& reading, const RigGas& gas, bool swapped) {
  if (swapped) {
    return fmt::format("swapped: unit {} is set for {}; check the unit IDs in the rig file", gas.unit,
                       reading.gas);
  }
  const auto flagged = [&](std::string_view flag) {
    return std::count(reading.flags.begin(), reading.flags.end(), flag) > 0;
  };
  // So a shut-off leaves a unit that ramps its set-point, and the next set-point cancels the hold.
  const bool is_held_shut =
      reading.setpoint == 0 && reading.flow <= idle_flow({.full_scale = gas.full_scale});
  if ((flagged("HLD") && !is_held_shut) || flagged("EXH"))
    return "its valve is held and follows no set-point: cancel the hold";
  if (flagged("OPL")) return "its over-pressure limit has tripped: lower the supply pressure";
  if (!reading.gas.empty() && find_species(reading.gas) != gas.species) {
    return fmt::format("unit {} is set for {}: check the unit ID; `set` and `run` select {}", gas.unit,
                       reading.gas, gas.name());
  }
  return remark_on_flow_rate(reading, gas);
}

ValueCheck judged(std::string_view channel, std::optional<double> value, std::string doubt,
                  bool stops = false) {
  const bool ok = doubt.empty();
  return {std::string(channel), value, ok ? Verdict::ok : Verdict::suspect, std::move(doubt), stops && !ok};
}

InstrumentCheck check_instrument(LiveRig& live, const InstrumentSettings& settings) {
  Instrument& instrument = live.instrument(settings.name);
  InstrumentCheck check{.name = settings.name, .description = instrument.description()};
  try {
    check.identity = live.connect(settings.name);
    const Clock wall;
    if (!settings.inputs.empty()) instrument.read();
    for (const auto& unit : settings.flow_units) instrument.flow_control()->read_flow(unit.id);
    if (!settings.inputs.empty() || !settings.flow_units.empty()) check.latency = wall.now();
    check.relay_closures = instrument.relay_closures();
    for (const auto& unit : settings.flow_units) {
      if (check.problem.empty()) check.problem = setpoint_problem(instrument, unit.id);
    }
  } catch (const InstrumentError& error) {
    check.problem = error.what();
  }
  return check;
}

std::vector<std::string> lacking_for_a_run(const Rig& rig) {
  std::vector<std::string> lacking;
  for (const auto name : channels_lacking_for_a_run(rig))
    lacking.push_back(fmt::format("{}[channel.{}]", rig.reads(name) ? "an instrument for " : "", name));
  if (!rig.calibration) lacking.emplace_back("[heater] calibration");
  if (rig.reference_geometry) lacking.emplace_back("[chamber] and [heater] radius");
  if (!rig.geometry.area_known) lacking.emplace_back("[heater] length or area");
  if (!rig.has_mixer() && rig.control.mode != RigControl::Mode::manual) lacking.emplace_back("[gas.NAME]");
  return lacking;
}

}  // namespace

std::string_view verdict_name(Verdict verdict) {
  return verdict == Verdict::ok ? "ok" : verdict == Verdict::suspect ? "suspect" : "failed";
}

Verdict Checkup::verdict() const {
  Verdict worst = Verdict::ok;
  for (const auto& value : values) worst = std::max(worst, value.verdict);
  for (const auto& instrument : instruments) {
    if (!instrument.problem.empty()) worst = Verdict::failed;
  }
  return worst;
}

std::string remark_on_flow_rate(const FlowReading& reading, const RigGas& gas) {
  if (!reading.setpoint) return {};
  const double setpoint = *reading.setpoint;
  const double allowed = 0.01 * gas.full_scale.value_or(assumed_flow_scale) + 0.05 * setpoint;
  if (std::abs(reading.flow - setpoint) <= allowed) return {};
  return fmt::format("it is set to {:.2f} sccm: {}", setpoint / sccm,
                     reading.flow > setpoint ? "the valve is stuck or leaks, or it needs a tare"
                     : setpoint > 0          ? "the cylinder is empty or a valve is shut"
                                             : "gas flows backwards, or it needs a tare");
}

std::string setpoint_problem(Instrument& instrument, std::string_view unit) {
  const std::string obstacle = instrument.flow_control()->setpoint_obstacle(unit);
  if (obstacle.empty()) return {};
  return fmt::format("{}: unit {} would ignore a set-point: {}", instrument.description(), unit, obstacle);
}

std::vector<SwappedUnit> swapped_units(const Snapshot& snapshot, const Rig& rig) {
  // The rig's other gas that the controller is set for.
  const auto other_gas = [&](const GasReading& gas) -> const GasReading* {
    const Species* label = gas.reading ? find_species(gas.reading->gas) : nullptr;
    return label != nullptr && label != gas.species ? snapshot.find_gas(*label) : nullptr;
  };
  std::vector<SwappedUnit> units;
  for (const GasReading& gas : snapshot.gases) {
    const GasReading* other = other_gas(gas);
    if (other != nullptr && other_gas(*other) != nullptr)
      units.push_back({&rig.controller_of(*gas.species), other->species});
  }
  return units;
}

std::vector<ValueCheck> judge_snapshot(const Snapshot& snapshot, const Rig& rig) {
  std::vector<ValueCheck> checks;
  for (const auto& [name, value, raw, problem, held] : snapshot.channels) {
    if (!value) {
      checks.push_back({name, value, Verdict::failed, problem});
    } else if (name == channel::pressure) {
      checks.push_back(judged(name, value, remark_on_pressure(*value, rig)));
    } else {
      checks.push_back(
          judged(name, value, name == channel::bath_temperature ? remark_on_bath(*value) : "", *value <= 0));
    }
  }
  if (snapshot.value(channel::heater_voltage) && snapshot.value(channel::heater_current)) {
    checks.push_back(
        judged(channel::heater_power, snapshot.heater_power, remark_on_heater_power(snapshot), true));
  }
  if (const auto t_hot = snapshot.heater_temperature) {
    const bool cold = *t_hot < snapshot.value(channel::bath_temperature).value_or(0) + least_overheat;
    checks.push_back(judged(channel::heater_temperature, t_hot,
                            remark_on_heater_temperature(*t_hot, snapshot, rig),
                            cold || impossibly_hot(*t_hot, rig)));
  }
  const auto swapped = swapped_units(snapshot, rig);
  for (const auto& gas : snapshot.gases) {
    const std::string name = flow_channel(*gas.species);
    const bool is_swapped = std::any_of(swapped.begin(), swapped.end(), [&](const SwappedUnit& unit) {
      return unit.gas->species == gas.species;
    });
    checks.push_back(gas.reading && gas.problem.empty()
                         ? judged(name, gas.flow(),
                                  remark_on_flow(*gas.reading, rig.controller_of(*gas.species), is_swapped))
                         : ValueCheck{name, std::nullopt, Verdict::failed, gas.problem});
  }
  return checks;
}

Checkup check_rig(LiveRig& live) {
  Checkup checkup{.lacking = lacking_for_a_run(live.rig())};
  for (const auto& settings : live.rig().instruments)
    checkup.instruments.push_back(check_instrument(live, settings));
  checkup.values = judge_snapshot(live.poll(), live.rig());
  return checkup;
}

void doubt_unattended_flows(Checkup& checkup, const Rig& rig) {
  for (const RigGas& gas : rig.gases) {
    for (ValueCheck& check : checkup.values) {
      if (check.channel != flow_channel(*gas.species) || check.verdict != Verdict::ok) continue;
      if (check.value.value_or(0) <= idle_flow({.full_scale = gas.full_scale})) continue;
      check.verdict = Verdict::suspect;
      check.remark = "it was left on by accident: run `knudsen safe`";
    }
  }
}

}  // namespace knudsen
