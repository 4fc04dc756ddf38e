// What may stop a run from one sample to the next: limits, flows that do not follow, missing readings.
#pragma once

#include "daq/rig/inlet.hpp"
#include "daq/rig/snapshot.hpp"
#include "model/plan.hpp"

namespace knudsen {

/// Stopped by a person, a limit or a check, with nothing wrong in the instruments: exit code 1.
struct Aborted : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Bench seconds as they count towards a wait for an instrument or a person. Neither is quicker for a
/// fast clock, so this runs at most 30 times as fast as the wall.
double waiting_time(const Rig& rig, double bench_seconds);

/// The four values of which a point is made.
struct PointValues {
  double pressure;  // Pa, as the gauge reads
  double power;     // W
  double t_hot;     // K
  double t_cold;    // K
};

struct Breach {
  std::string reason;
  RigLimit::Action action;
  bool clears_itself;  // the run may go on when it has passed, with nobody's word
};

struct Inspection {
  std::optional<PointValues> values;  // only from a snapshot that is fit to be part of a point
  std::optional<Breach> breach;
  std::string missing;       // why readings are missing
  bool long_outage = false;  // for so long that the gas should be off
};

class LimitChecker {
 public:
  LimitChecker(const Rig& rig, const PlanChecks& checks) : rig_(rig), checks_(checks) {}

  /// `unconfirmed` is why the instruments have not taken `demand`, if they have not.
  /// Throws InstrumentError once a fault has lasted too long.
  Inspection inspect(const Snapshot& snapshot, const Demand& demand, const std::string& unconfirmed = {});

  /// Measures the bath's drift from its next reading.
  void reset_bath() { bath_reference_.reset(); }

 private:
  struct ConditionTimer {
    double since = 0;
    int polls = 0;

    /// How long it has held without a break.
    double note(bool holds, double time);
  };

  [[nodiscard]] std::string flow_fault(const Snapshot& snapshot, const Demand& demand) const;
  std::optional<Breach> find_breach(const Snapshot& snapshot);

  const Rig& rig_;
  PlanChecks checks_;
  std::optional<double> bath_reference_;
  ConditionTimer outage_;
  ConditionTimer wrong_flow_;
  ConditionTimer breach_;
};

/// Nothing if one is missing, or the heater is not clearly warmer than the bath.
std::optional<PointValues> point_values_of(const Snapshot& snapshot);
/// Why not.
std::string why_no_point_values(const Snapshot& snapshot);

/// How far a controller's reading may lie from zero, or from its set-point, through its own error alone.
double flow_slack(const RigGas& gas);
/// The largest of the rig's.
double flow_slack(const Rig& rig);

}  // namespace knudsen
