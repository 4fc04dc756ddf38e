// What to ask of the flow and pressure controllers for a pressure. It does no I/O.
#pragma once

#include "model/rig.hpp"

namespace knudsen {

/// The default shuts off all gas.
struct Demand {
  SpeciesValues flows;  // Pa m³/s
  double setpoint = 0;  // of the pressure controller, in Pa as the gauge reads

  bool operator==(const Demand&) const = default;
};

/// Whether the rig's flow controllers supply this gas; in manual mode it may come ready mixed.
bool is_metered(const Rig& rig, const Composition& gas);

/// Each component's share of the total flow that gives this composition in the chamber: in proportion
/// to fraction times pumping speed, where the rig gives a speed for each.
SpeciesValues flow_shares(const Rig& rig, const Composition& gas);
/// Total flow over pressure, in m³/s, by the rig file.
std::optional<double> stated_pumping_speed(const Rig& rig, const Composition& gas);

struct FlowRange {
  double lowest;
  double highest;
};
/// The total flows at which every component stays within its controller's range.
FlowRange total_flow_range(const Rig& rig, const Composition& gas);

class Inlet {
 public:
  Inlet(const Rig& rig, const Composition& gas);

  /// For a pressure above the gauge's zero, both as the gauge reads.
  [[nodiscard]] Demand demand(double pressure, double zero) const;
  /// The pressure that the demand should give: another only where the controllers' range ends.
  [[nodiscard]] double reachable(double pressure) const;

  /// Closes the loop on total flow: `demand` has settled at `pressure` above the zero.
  void learn(const Demand& demand, double pressure);

 private:
  [[nodiscard]] double total_flow(double pressure) const;

  RigControl control_;
  SpeciesValues shares_;
  FlowRange range_{0, 0};
  double speed_;  // m³/s
};

double total_of(const SpeciesValues& flows);

}  // namespace knudsen
