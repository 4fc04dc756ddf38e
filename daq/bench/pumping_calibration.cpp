#include "daq/bench/pumping_calibration.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "analysis/refit/warning_order.hpp"
#include "base/constants.hpp"
#include "base/text.hpp"
#include "daq/bench/start_check.hpp"
#include "daq/rig/inlet.hpp"
#include "daq/safety/safety.hpp"
#include "fitting/reduction/settling.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {
namespace {

// The first is small, because until then the speed may be far from the rig file's.
constexpr std::array pumping_steps{0.1, 0.4, 0.7, 1.0};
constexpr double notable_speed_spread = 0.02;

struct PumpingPlateau {
  Estimate reading;  // Pa
  Estimate flow;
  double t_cold;
};

/// Throws where a controller does not do as it is told, as with an empty cylinder.
void require_flows_as_set(const Snapshot& snapshot, const Rig& rig) {
  for (const GasReading& gas : snapshot.gases) {
    if (!gas.reading) continue;
    const std::string remark = remark_on_flow_rate(*gas.reading, rig.controller_of(*gas.species));
    if (remark.empty()) continue;
    throw InstrumentError(
        fmt::format("{} flows at {:.2f} sccm, and {}", gas.species->name, gas.reading->flow / sccm, remark));
  }
}

/// Waits as a run's step does, with the flow in the place of the heater's power.
PumpingPlateau await_pumping_plateau(LiveRig& live, const Species& gas, double top_pressure) {
  const Rig& rig = live.rig();
  const std::string flow_name = flow_channel(gas);
  const double ceiling = pressure_ceiling(rig);
  const SettlingRule rule{.tolerance = 5e-4};
  Settler settler(rule, {0.0, top_pressure / 10}, {0.0, 10 * sccm}, live.clock().now());
  std::vector<Snapshot> averaged;
  const auto done = [&](const Snapshot& snapshot) {
    const auto pressure = snapshot.value(channel::pressure);
    if (pressure > ceiling) {
      throw std::runtime_error(fmt::format(
          "the pressure passed {:.3g} Pa; open the pump's valve and pump down, or give a lower --pressure",
          ceiling));
    }
    const auto flow = snapshot.value(flow_name);
    if (!pressure || !flow) return false;
    const Settler::Phase phase = settler.add(snapshot.time, *pressure, *flow);
    if (phase == Settler::Phase::settling) averaged.clear();
    averaged.push_back(snapshot);
    return phase == Settler::Phase::done;
  };
  while (settler.phase() != Settler::Phase::done)
    watch_rig(live, {{channel::pressure, flow_name}, rule.timeout, done});
  require_flows_as_set(averaged.back(), rig);
  if (!settler.settled()) {
    throw std::runtime_error("the pressure does not hold still; open the pump's valve, or look for a leak");
  }
  return {correlated_mean(series_of(averaged, channel::pressure).value),
          correlated_mean(series_of(averaged, flow_name).value),
          averaged.back().value(channel::bath_temperature).value_or(zero_celsius + 20)};
}

struct PumpedGas {
  Pumping pumping;
  double transpiration = 1;  // at the highest pressure
};

PumpedGas pump_gas(LiveRig& live, const Species& species, double top_pressure, const Progress& progress) {
  const Rig& rig = live.rig();
  const Composition gas{{&species, 1}};
  const auto plateau_at = [&](const Demand& demand) {
    progress(fmt::format("{} at {:.3g} sccm{}.", species.name, total_of(demand.flows) / sccm,
                         demand.flows.empty() ? ", for the zeros" : ""));
    live.set_flows(demand.flows);
    return await_pumping_plateau(live, species, top_pressure);
  };
  Inlet inlet(rig, gas);
  const PumpingPlateau before = plateau_at({});
  std::vector<PumpingPlateau> plateaus;
  for (const double share : pumping_steps) {
    const Demand demand = inlet.demand(share * top_pressure, 0);
    inlet.learn(demand, plateaus.emplace_back(plateau_at(demand)).reading.value - before.reading.value);
  }
  const PumpingPlateau after = plateau_at({});

  const Estimate zero{(before.reading.value + after.reading.value) / 2,
                      std::hypot(before.reading.u, (after.reading.value - before.reading.value) / 2)};
  PumpedGas pumped;
  std::vector<Throughput> states;
  for (const auto& [reading, flow, t_cold] : plateaus) {
    Point point{.p = reading.value - zero.value, .t_cold = t_cold};
    if (point.p < 10 * std::hypot(reading.u, zero.u)) continue;
    correct_transpiration(point, gas, rig.head);
    pumped.transpiration = point.transpiration;
    states.push_back({{point.p, std::hypot(reading.u, zero.u)},
                      {{std::string(species.name), flow.value - before.flow.value}},
                      std::hypot(flow.u, before.flow.u)});
  }
  const auto pumping = fit_pumping(states);
  if (!pumping) {
    throw std::runtime_error(fmt::format(
        "the gauge does not see the {} that flows; open the way to the chamber, and check [channel.pressure]",
        species.name));
  }
  pumped.pumping = *pumping;
  return pumped;
}

void prepare_for_pumping(LiveRig& live, const std::vector<const Species*>& gases, double pressure) {
  const Rig& rig = live.rig();
  const RigChannel& gauge = require_measured(rig, channel::pressure, "calibrate pumping");
  if (!under_flow_control(rig)) {
    throw InputError(fmt::format(
        "calibrate pumping needs flow controllers whose whole flow passes through the chamber, which {} does "
        "not describe; arrange that, and give a copy of it with mode = \"flow\" in [pressure_control]",
        rig.file));
  }
  for (const Species* gas : gases) static_cast<void>(rig.controller_of(*gas));
  if (1.2 * pressure > pressure_ceiling(rig)) {
    throw InputError(
        fmt::format("{:g} Pa is too near the gauge's full scale or the limit in {}; give --pressure {:.2g}",
                    pressure, rig.file, pressure_ceiling(rig) / 1.5));
  }
  for (const InstrumentSettings& instrument : rig.instruments) {
    if (moves_gas(instrument) || instrument.name == gauge.instrument) live.connect(instrument.name);
  }
}

}  // namespace

PumpingCalibration calibrate_pumping(LiveRig& live, std::vector<const Species*> gases, double pressure,
                                     const Progress& progress, const std::filesystem::path& store) {
  const Rig& rig = live.rig();
  if (gases.empty()) {
    for (const RigGas& gas : rig.gases) {
      if (!gas.instrument.empty()) gases.push_back(gas.species);
    }
  }
  prepare_for_pumping(live, gases, pressure);
  const SwappedControllers swapped(live, live.poll());
  SafeState safe(live, bench_oversight(store));

  PumpingCalibration result;
  std::vector<std::string> scale_warnings;
  for (const Species* gas : gases) {
    const auto [pumping, transpiration] = pump_gas(live, *gas, pressure, progress);
    const Estimate speed = pumping.speed;
    const double u = std::hypot(relative_uncertainty(pumping, rig),
                                rig.uncertainty.transpiration.value_or(0) * (1 - transpiration));
    result.speeds.emplace(gas->name, Estimate{speed.value, u * speed.value});
    if (auto warning = swapped.warning({{gas, 1}})) result.warnings.push_back(std::move(*warning));
    if (auto warning = pressure_scale_warning(pumping, rig)) scale_warnings.push_back(std::move(*warning));
    if (speed.u > notable_speed_spread * speed.value) {
      result.warnings.push_back(fmt::format(
          "the speed for {} varies by {:.1f} % over these pressures, and a mixture's composition with it",
          gas->name, 100 * speed.u / speed.value));
    }
  }
  // A gauge is wrong for every gas. Speeds measured through it would then hide its error from every run.
  if (scale_warnings.size() == gases.size()) {
    result.warnings.push_back(scale_warnings.front() + ". Rule the gauge out before you copy these speeds");
  }
  tidy_warnings(result.warnings);
  if (const auto failures = safe.shut_off(); !failures.empty()) {
    live.disconnect();
    report_unsafe(failures);
    throw InstrumentError("gas may still be flowing: " + join(failures, "; "));
  }
  return result;
}

}  // namespace knudsen
