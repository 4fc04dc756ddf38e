// Which instruments a rig has, and the rig file that describes them.
#pragma once

#include "sim/devices/simulated_instrument.hpp"

namespace knudsen::sim {

/// Throws InputError for an instrument that is not simulated.
std::vector<InstrumentPlan> plan_instruments(const SimulatedRig& rig, Apparatus& apparatus);

/// Throws InputError if the fault names something that this rig lacks or that it cannot strike.
/// Gives it with its default target filled in.
Fault with_checked_target(Fault fault, const SimulatedRig& rig,
                          const std::vector<SimulatedInstrument>& instruments);

/// The first line of every rig file that the simulator writes.
inline constexpr std::string_view rig_file_heading =
    "# A SIMULATED rig, written by `knudsen sim`. Its ports exist only while that runs.\n";

/// What the owner of such a rig would know: never the true α, nor the faults.
std::string rig_file_text(const SimulatedRig& rig, const std::vector<SimulatedInstrument>& instruments);

}  // namespace knudsen::sim
