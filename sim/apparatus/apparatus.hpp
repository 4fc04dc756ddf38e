// The physical rig behind the simulated instruments. It has no clock: it moves when asked to.
#pragma once

#include <optional>

#include "sim/apparatus/conduction.hpp"
#include "sim/apparatus/gas_system.hpp"
#include "sim/apparatus/heater.hpp"

namespace knudsen::sim {

/// What can be wired to a meter.
enum class Signal { pressure, heater_voltage, heater_current, bath_temperature };
std::string_view channel_of(Signal signal);

/// The truth, free of instrument errors, in SI units.
struct State {
  double time = 0;
  double pressure = 0;
  double air_pressure = 0;
  double heater_temperature = 0;
  double heater_power = 0;
  double bath_temperature = 0;
  double valve_opening = 0;
  SpeciesValues partial_pressures;
  SpeciesValues flows;
  bool gas_off = true;  // no flow controller and no inlet valve is told to pass gas
};

class Apparatus {
 public:
  explicit Apparatus(const SimulatedRig& rig);

  void advance_to(double time);
  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] State state() const;
  [[nodiscard]] const std::vector<Supply>& supplies() const { return gas_.supplies(); }

  void demand_flow(std::size_t supply, double flow);
  /// A pressure controller holds the manometer's reading; 0 shuts the inlet valve.
  void hold_reading(double reading);
  /// A person at the inlet valve sets the true pressure.
  void hold_pressure(double pressure);
  void connect_pump(bool connected);
  void switch_bridge(bool on);
  void set_bath(double temperature);
  void add_fault(Fault fault);
  void clear_faults();

  [[nodiscard]] const FaultSchedule& faults() const { return faults_; }
  [[nodiscard]] const Fault* fault(Fault::Kind kind, std::string_view name) const {
    return faults_.active(kind, name, time_);
  }

  /// Pa, with zero offset, transpiration and noise; empty when overloaded.
  std::optional<double> manometer();
  /// K, as the bath's own sensor has it; empty when overloaded.
  std::optional<double> bath_thermometer();
  [[nodiscard]] double bath_setpoint() const { return bath_setpoint_; }
  /// At a meter's terminals, in V or for the bath in Ω; empty when overloaded.
  std::optional<double> terminals(Signal signal);
  /// Ω, as an ohmmeter across the heater and its leads finds it; empty while the bridge drives them.
  [[nodiscard]] std::optional<double> heater_ohms() const { return heater_.passive_resistance(); }
  /// One draw of white noise.
  double noise(double deviation) { return noise_scale_ * deviation * random_.normal(); }

 private:
  void step(double length);
  void disturb() { disturbed_ = time_; }
  [[nodiscard]] double bath_temperature() const { return bath_.value + bath_ripple_.value; }
  [[nodiscard]] double manometer_zero() const;
  [[nodiscard]] double transpiration(double reading) const;

  Random random_;
  double noise_scale_;
  FaultSchedule faults_;
  GasSystem gas_;
  Heater heater_;
  Conduction conduction_;

  double time_ = 0;
  double disturbed_ = 0;
  double held_reading_ = 0;
  double held_pressure_ = 0;
  double bath_setpoint_;
  Lag bath_;
  CorrelatedNoise bath_ripple_;
  CorrelatedNoise zero_ripple_;
  double room_phase_;
};

}  // namespace knudsen::sim
