// What this program last asked of each flow controller, so that only changes are sent.
#pragma once

#include <functional>
#include <map>

#include "daq/rig/snapshot.hpp"

namespace knudsen {

class FlowSetpoints {
 public:
  using ControlOf = std::function<FlowControl&(const RigGas&)>;
  FlowSetpoints(const Rig& rig, ControlOf control_of) : rig_(rig), control_of_(std::move(control_of)) {}

  /// See LiveRig::set_flows.
  void set(const SpeciesValues& flows);
  /// A controller that was away, or shows another set-point, may have lost its choice of gas too.
  void forget_lost(const Snapshot& snapshot);
  void forget_all() { sent_.clear(); }

 private:
  struct SentFlow {
    double flow = 0;
    double confirmed = 0;  // the set-point as it was read back
  };

  void send(const RigGas& gas, double flow);

  const Rig& rig_;
  ControlOf control_of_;
  std::map<const Species*, SentFlow> sent_;
};

}  // namespace knudsen
