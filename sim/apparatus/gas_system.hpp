// The gas's way: cylinder -> flow controller -> inlet valve -> feed line -> chamber -> pump.
#pragma once

#include <vector>

#include "sim/apparatus/dynamics.hpp"
#include "sim/simulated_rig.hpp"

namespace knudsen::sim {

/// One gas. Flows are in Pa m³/s.
struct Supply {
  const Species* species = nullptr;
  double pumping_speed = nominal_pumping_speed;
  double demand = 0;       // the true flow that the controller aims for
  double flow = 0;         // through the controller
  double passed = 0;       // Pa m³ so far
  CorrelatedNoise ripple;  // relative
  Lag feed;                // flow into the chamber
  Lag pressure;            // partial, Pa
};

class GasSystem {
 public:
  explicit GasSystem(const SimulatedRig& rig);

  void advance(double time, double step, const FaultSchedule& faults, Random& random);

  /// The inlet valve seeks the opening that gives this pressure; the rest of the flow is vented.
  void aim_valve(double pressure) { valve_aim_ = pressure; }
  void connect_pump(bool connected) { pumping_ = connected; }

  [[nodiscard]] std::vector<Supply>& supplies() { return supplies_; }
  [[nodiscard]] const std::vector<Supply>& supplies() const { return supplies_; }
  [[nodiscard]] double valve_opening() const { return opening_; }
  [[nodiscard]] double air_pressure() const { return air_.value; }
  /// Of the supplied gases, without the air.
  [[nodiscard]] double gas_pressure() const;
  [[nodiscard]] double pressure() const { return gas_pressure() + air_pressure(); }
  /// Likewise; empty in a vacuum.
  [[nodiscard]] Composition composition() const;

 private:
  [[nodiscard]] double wanted_opening() const;
  void fill(Lag& pressure, double inflow, double pumping_speed, double step) const;

  std::vector<Supply> supplies_;
  bool has_valve_;
  double opening_;
  double valve_aim_ = 0;
  bool pumping_;
  double leak_;
  Lag air_;
};

}  // namespace knudsen::sim
