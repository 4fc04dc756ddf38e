// A controller can confirm a set-point of zero while its valve is stuck open.
#pragma once

#include "base/clock.hpp"
#include "drivers/instrument.hpp"

namespace knudsen {

/// The most that a shut controller shows before it is tared, in Pa m³/s.
double idle_flow(const FlowUnitInfo& unit);

/// Gives the instrument's flow controllers a few seconds to close. One line for each that still passes gas.
std::vector<std::string> flows_that_persist(Instrument& instrument, const Clock& clock);

}  // namespace knudsen
