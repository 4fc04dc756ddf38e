#include "sim/apparatus/apparatus.hpp"

#include <algorithm>
#include <numbers>

#include "model/measurement.hpp"
#include "physics/sensors.hpp"

namespace knudsen::sim {
namespace {

constexpr double bath_lag = 90;         // s
constexpr double most_bath_drift = 30;  // K

}  // namespace

std::string_view channel_of(Signal signal) {
  if (signal == Signal::pressure) return channel::pressure;
  if (signal == Signal::heater_voltage) return channel::heater_voltage;
  return signal == Signal::heater_current ? channel::heater_current : channel::bath_temperature;
}

Apparatus::Apparatus(const SimulatedRig& rig)
    : random_(rig.seed),
      noise_scale_(rig.noise),
      gas_(rig),
      heater_(rig),
      conduction_(rig),
      bath_setpoint_(rig.t_cold),
      bath_{.value = rig.t_cold, .input = rig.t_cold},
      bath_ripple_{.deviation = 2e-3 * rig.noise, .correlation_time = 120},
      zero_ripple_{.deviation = 3e-5 * rig.noise, .correlation_time = 20},
      room_phase_(2 * std::numbers::pi * random_.uniform()) {}

// Each lag is solved exactly, and only their coupling needs steps. These lengthen as the last
// disturbance dies away, so that a quiet day costs some 200 of them.
void Apparatus::advance_to(double time) {
  while (time_ < time) {
    const double change = faults_.next_change(time_);
    const double next = std::min({time, change, time_ + std::max(0.2, (time_ - disturbed_) / 16)});
    step(next - time_);
    time_ = next;
    if (next == change) disturb();
  }
}

void Apparatus::step(double length) {
  zero_ripple_.advance(length, random_);
  bath_ripple_.advance(length, random_);

  double bath_aim = bath_setpoint_;
  if (const Fault* drift = fault(Fault::Kind::bath_drift, "bath")) {
    const double hours = (time_ + length - drift->start) / 3600;
    bath_aim += std::clamp(drift->size * hours, -most_bath_drift, most_bath_drift);
  }
  bath_.follow(bath_aim, length, bath_lag);

  const double zeroed = held_reading_ - manometer_zero();
  gas_.aim_valve(held_reading_ > 0 && zeroed > 0 ? zeroed * transpiration(zeroed) : held_pressure_);
  gas_.advance(time_, length, faults_, random_);
  conduction_.drift(time_, length, faults_);

  const double t_cold = bath_temperature();
  heater_.advance(length, t_cold, conduction_.conductance(gas_, heater_.temperature(), t_cold), random_);
}

State Apparatus::state() const {
  State state{.time = time_,
              .pressure = gas_.pressure(),
              .air_pressure = gas_.air_pressure(),
              .heater_temperature = heater_.temperature(),
              .heater_power = heater_.power(),
              .bath_temperature = bath_temperature(),
              .valve_opening = gas_.valve_opening(),
              .gas_off = held_reading_ == 0};
  for (const Supply& supply : supplies()) {
    state.partial_pressures.emplace(supply.species->name, supply.pressure.value);
    state.flows.emplace(supply.species->name, supply.flow);
    if (supply.demand > 0) state.gas_off = false;
  }
  return state;
}

void Apparatus::demand_flow(std::size_t supply, double flow) {
  gas_.supplies().at(supply).demand = flow;
  disturb();
}

void Apparatus::hold_reading(double reading) {
  held_reading_ = reading;
  disturb();
}

void Apparatus::hold_pressure(double pressure) {
  held_pressure_ = pressure;
  disturb();
}

void Apparatus::connect_pump(bool connected) {
  gas_.connect_pump(connected);
  disturb();
}

void Apparatus::switch_bridge(bool on) {
  heater_.switch_bridge(on);
  disturb();
}

void Apparatus::set_bath(double temperature) {
  bath_setpoint_ = temperature;
  disturb();
}

void Apparatus::add_fault(Fault fault) {
  faults_.add(std::move(fault));
  disturb();
}

void Apparatus::clear_faults() {
  faults_.clear();
  disturb();
}

// An offset, and the 0.67 mPa/K of a 0.1 Torr head in a room that swings by 1 K either way each day.
double Apparatus::manometer_zero() const {
  constexpr double day = 86400;
  return 3e-3 + 0.67e-3 * std::sin(room_phase_ + 2 * std::numbers::pi * time_ / day) + zero_ripple_.value;
}

double Apparatus::transpiration(double reading) const {
  static const Species& nitrogen = species_named("N2");
  Composition gas = gas_.composition();
  if (gas.empty() || gas_.air_pressure() > gas_.gas_pressure()) gas = {{&nitrogen, 1}};
  return transpiration_ratio(gas, reading, bath_temperature(), {.temperature = manometer_head_temperature});
}

std::optional<double> Apparatus::manometer() {
  if (fault(Fault::Kind::overload, channel::pressure) != nullptr) return std::nullopt;
  // The ratio is a weak function of the reading itself, so two rounds give it to 1e-6.
  const double pressure = std::max(gas_.pressure(), 0.0);
  const double reading = pressure / transpiration(pressure / transpiration(pressure));
  constexpr double saturation = 1.3 * manometer_full_scale;
  return std::min(reading + manometer_zero() + noise(1e-4), saturation);
}

std::optional<double> Apparatus::bath_thermometer() {
  if (fault(Fault::Kind::overload, channel::bath_temperature) != nullptr) return std::nullopt;
  return bath_temperature() + noise(3e-3);
}

std::optional<double> Apparatus::terminals(Signal signal) {
  if (fault(Fault::Kind::overload, channel_of(signal)) != nullptr) return std::nullopt;
  if (signal == Signal::heater_voltage) return heater_.voltage();
  if (signal == Signal::heater_current) return heater_.current() * shunt_resistance;
  if (signal == Signal::bath_temperature) return pt100_resistance(bath_temperature());
  return 10 * manometer().value_or(0) / manometer_full_scale;
}

}  // namespace knudsen::sim
