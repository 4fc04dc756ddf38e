// The outputs that an instrument may have. Flows are in Pa m³/s and pressures in Pa.
// A method that talks to the instrument throws InstrumentFault.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/constants.hpp"
#include "physics/gas/species.hpp"

namespace knudsen {

struct FlowReading {
  double flow = 0;                 // slightly negative when idle is normal
  std::optional<double> setpoint;  // none from a unit that cannot tell it
  std::string gas;                 // as the unit names it; empty if it does not
  std::vector<std::string> flags;
  /// Why `flow` is not to be used (over range, converter fault); empty if it is good.
  std::string problem;
  bool ramping = false;  // the unit is still moving its set-point towards `setpoint`
};

struct FlowUnitInfo {
  std::string identity;
  std::optional<double> full_scale;  // the unit's own word, else the rig file's
};

/// Sizes the tolerances on a unit whose full scale is not known.
inline constexpr double assumed_flow_scale = 100 * sccm;

/// `unit` is the id of one of InstrumentSettings::flow_units. Each unit answers or fails on its own.
class FlowControl {
 public:
  virtual FlowUnitInfo unit_info(std::string_view unit) = 0;
  virtual FlowReading read_flow(std::string_view unit) = 0;
  /// Whether it shows a flow of zero, which is the same in any unit. Never throws.
  virtual bool shows_no_flow(std::string_view /*unit*/) { return false; }
  /// Reads the set-point back, and fails if the unit did not take it. Gives the set-point as it stands.
  virtual double set_flow(std::string_view unit, double flow) = 0;
  /// Why it would ignore a set-point, as far as can be told without moving gas; else empty.
  virtual std::string setpoint_obstacle(std::string_view /*unit*/) { return {}; }
  /// False if this kind of unit has no command for it.
  virtual bool select_gas(std::string_view unit, const Species& gas) = 0;
  /// Takes the present flow as zero. False if this kind of unit has no command for it.
  virtual bool tare(std::string_view unit) = 0;

 protected:
  ~FlowControl() = default;
};

/// The loop on InstrumentSettings::pressure_loop.
class PressureControl {
 public:
  /// Starts the loop if need be and reads the set-point back. Zero stops the loop.
  /// The pressure is as the gauge reads. Gives the set-point as it stands.
  virtual double set_pressure(double pressure) = 0;

 protected:
  ~PressureControl() = default;
};

}  // namespace knudsen
