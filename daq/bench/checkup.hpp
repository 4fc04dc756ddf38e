// Does each instrument answer, and does each number make sense? Nothing here moves gas.
#pragma once

#include "daq/rig/live_rig.hpp"

namespace knudsen {

enum class Verdict { ok, suspect, failed };

std::string_view verdict_name(Verdict verdict);

struct InstrumentCheck {
  std::string name;
  std::string description;  // with the driver, port and line settings
  std::string identity;
  std::optional<double> latency;         // s of wall time for one reading of all its inputs and units
  std::string problem;                   // with its likely cause; empty if it answered
  std::map<int, double> relay_closures;  // by a scanner's channel, in each relay's life
};

struct ValueCheck {
  std::string channel;  // as Snapshot::value names it
  std::optional<double> value;
  Verdict verdict = Verdict::ok;
  std::string remark;        // the likely cause, unless it is ok
  bool stops_a_run = false;  // the value cannot be right; one that is merely doubtful does not
};

/// A controller that is set for the gas of another, which in turn is set for another's.
struct SwappedUnit {
  const RigGas* gas;
  const Species* label;
};

struct Checkup {
  std::vector<InstrumentCheck> instruments;
  std::vector<ValueCheck> values;
  std::vector<std::string> lacking;  // what a run needs and the rig file does not have yet

  [[nodiscard]] Verdict verdict() const;
};

Checkup check_rig(LiveRig& live);

/// For when nobody meant the gas to be on: a flow is then suspect, even though it follows its set-point.
void doubt_unattended_flows(Checkup& checkup, const Rig& rig);

/// A verdict on every channel and flow of the snapshot, and on the heater's power and temperature.
std::vector<ValueCheck> judge_snapshot(const Snapshot& snapshot, const Rig& rig);

// Parts of the above. Each text is empty if all is well.
std::vector<SwappedUnit> swapped_units(const Snapshot& snapshot, const Rig& rig);
/// Why the flow is not at its set-point.
std::string remark_on_flow_rate(const FlowReading& reading, const RigGas& gas);
/// Why the unit would ignore a set-point. Throws InstrumentError if it does not answer.
std::string setpoint_problem(Instrument& instrument, std::string_view unit);

}  // namespace knudsen
