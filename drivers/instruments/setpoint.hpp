// Checks that every set-point goes through.
#pragma once

#include <optional>
#include <string_view>

#include "drivers/instrument.hpp"
#include "drivers/instruments/decimal.hpp"

namespace knudsen {

/// Throws InputError for a flow or pressure below zero or above full scale: it is never clipped.
void check_setpoint(const Instrument& instrument, Dimension dimension, double value,
                    std::optional<double> full_scale);

/// Whether a read-back shows what was sent, given its digits and a 16-bit converter. All in one unit.
bool shows_setpoint(const Decimal& shown, double sent, double full_scale);

}  // namespace knudsen
