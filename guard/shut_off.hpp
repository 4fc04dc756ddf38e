// Shutting off one instrument's gas, as both the program and its guard do it.
#pragma once

#include "base/clock.hpp"
#include "drivers/instrument.hpp"

namespace knudsen {

/// The most that a shut controller shows before it is tared, in Pa m³/s.
double idle_flow(const FlowUnitInfo& unit);

/// Zeroes the set-points, and then gives the flows a few seconds to die away, for a controller can confirm
/// zero while its valve is stuck open. One line for each thing that is not confirmed.
std::vector<std::string> shut_off_and_confirm(Instrument& instrument, const Clock& clock);

/// Lines, without the last line break, that nobody can miss.
std::string unsafe_text(const std::vector<std::string>& failures,
                        std::string_view once_mended = " and run `knudsen safe`");
/// Prints them on stderr, which may wait for ever: do all else first. Silent without failures.
void report_unsafe(const std::vector<std::string>& failures);

}  // namespace knudsen
