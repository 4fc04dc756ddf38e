#include "sim/apparatus/gas_system.hpp"

#include <algorithm>

namespace knudsen::sim {
namespace {

constexpr double flow_controller_lag = 0.5;  // s
constexpr double inlet_valve_lag = 2;        // s
constexpr double cylinder_run_down = 30;     // s
constexpr double vacuum_pressure = 1e-9;     // Pa; less than this counts as none

/// The chamber alone empties in V/S, 17 ms. The narrow feed line sets the pump-down time, and being in
/// molecular flow it passes heavy gases more slowly: 5 s for He, 16 s for Ar.
double feed_line_lag(const Species& gas) { return 5 * std::sqrt(gas.molar_mass / 4e-3); }

void advance_flow_controller(Supply& supply, double time, double step, const FaultSchedule& faults) {
  const std::string_view name = supply.species->name;
  const double before = supply.flow;
  if (faults.active(Fault::Kind::stuck_valve, name, time) == nullptr) {
    supply.flow = relaxed(supply.flow, supply.demand, step, flow_controller_lag);
  }
  if (const Fault* empty = faults.active(Fault::Kind::empty_cylinder, name, time)) {
    const double available =
        controller_full_scale * std::exp((empty->start - time - step) / cylinder_run_down);
    supply.flow = std::min(supply.flow, available);
  }
  supply.passed += step * (before + supply.flow) / 2;
}

}  // namespace

GasSystem::GasSystem(const SimulatedRig& rig)
    : has_valve_(rig.control != Control::flow),
      opening_(has_valve_ ? 0 : 1),
      pumping_(rig.pump),
      leak_(rig.leak) {
  for (const Species* species : supplied_gases(rig)) {
    supplies_.push_back({.species = species,
                         .pumping_speed = pumping_speed_of(rig, *species),
                         .ripple = {.deviation = 3e-4 * rig.noise, .correlation_time = 5}});
  }
  air_.value = air_.input = leak_ / nominal_pumping_speed;
}

void GasSystem::advance(double time, double step, const FaultSchedule& faults, Random& random) {
  for (Supply& supply : supplies_) advance_flow_controller(supply, time, step, faults);
  if (has_valve_ && faults.active(Fault::Kind::stuck_valve, "inlet", time) == nullptr) {
    opening_ = relaxed(opening_, wanted_opening(), step, inlet_valve_lag);
  }
  for (Supply& supply : supplies_) {
    supply.ripple.advance(step, random);
    supply.feed.follow(opening_ * supply.flow * (1 + supply.ripple.value), step,
                       feed_line_lag(*supply.species));
    fill(supply.pressure, supply.feed.value, supply.pumping_speed, step);
  }
  const Fault* leak = faults.active(Fault::Kind::air_leak, "chamber", time);
  const double inflow = leak_ + (leak != nullptr ? leak->size : 0);
  air_.input = inflow / nominal_pumping_speed;  // a leak opens at once
  fill(air_, inflow, nominal_pumping_speed, step);
}

double GasSystem::wanted_opening() const {
  const double wanted = valve_aim_ - air_pressure();
  if (wanted <= 0) return 0;
  double wide_open = 0;
  for (const Supply& supply : supplies_) wide_open += supply.flow / supply.pumping_speed;
  return wanted >= wide_open ? 1 : wanted / wide_open;
}

// V dp/dt = Q − S p
void GasSystem::fill(Lag& pressure, double inflow, double pumping_speed, double step) const {
  if (pumping_) {
    pressure.follow(inflow / pumping_speed, step, chamber_volume / pumping_speed);
    return;
  }
  const double mean_inflow = (pressure.input * pumping_speed + inflow) / 2;
  pressure = {.value = std::min(pressure.value + mean_inflow * step / chamber_volume, atmosphere),
              .input = inflow / pumping_speed};
}

double GasSystem::gas_pressure() const {
  double total = 0;
  for (const Supply& supply : supplies_) total += supply.pressure.value;
  return total;
}

Composition GasSystem::composition() const {
  std::vector<Component> amounts;
  for (const Supply& supply : supplies_) {
    if (supply.pressure.value > vacuum_pressure) amounts.push_back({supply.species, supply.pressure.value});
  }
  return amounts.empty() ? amounts : normalised_composition(std::move(amounts));
}

}  // namespace knudsen::sim
