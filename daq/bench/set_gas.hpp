// Setting the gas by hand.
#pragma once

#include "daq/rig/live_rig.hpp"

namespace knudsen {

/// Its message gives the flows that the controllers can deliver.
struct FlowOutOfRange : InputError {
  using InputError::InputError;
};

/// Each gas's share of the total, in Pa m³/s. Throws FlowOutOfRange.
SpeciesValues split_flow(const Rig& rig, const Composition& gas, double total);

/// Sets the flows, and the pressure controller if a pressure is given, and leaves them so. If a step
/// fails, the gas is shut off: half a mixture is worse than none. Opens only the ports that move gas.
/// The gas mark goes beside `store`, if that folder can be written to.
std::vector<GasReading> set_gas(LiveRig& live, const Composition& gas, double total,
                                std::optional<double> pressure, const std::filesystem::path& store);

}  // namespace knudsen
