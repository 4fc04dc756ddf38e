// Zeroing the manometer and taring the flow controllers.
#pragma once

#include "daq/bench/watch.hpp"

namespace knudsen {

struct ManometerZero {
  Estimate reading;              // Pa, at base pressure, before any zeroing
  bool zeroed_readout = false;   // the readout took it as its zero
  std::optional<double> offset;  // otherwise the channel's `offset` that makes it read zero
  std::string_view offset_unit;  // "V" or "Pa"
};

struct FlowTare {
  const Species* species = nullptr;
  double before = 0;   // Pa m³/s
  bool tared = false;  // false for a controller without such a command
};

struct ZeroOptions {
  double duration = 30;  // s of averaging
  bool force = false;    // take even a large reading as the zero
};

/// Waits for the reading to hold still, and averages it. Throws if it does not, or is too large for a zero.
Estimate measure_base_reading(LiveRig& live, const ZeroOptions& options, const Progress& progress);

// These two change the instruments; call require_gas_off first.
ManometerZero zero_manometer(LiveRig& live, Estimate reading);
FlowTare tare_flow(LiveRig& live, const RigGas& gas);

}  // namespace knudsen
