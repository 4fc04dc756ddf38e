#include "drivers/instruments/setpoint.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/constants.hpp"

namespace knudsen {

void check_setpoint(const Instrument& instrument, Dimension dimension, double value,
                    std::optional<double> full_scale) {
  if (std::isfinite(value) && value >= 0 && (!full_scale || value <= *full_scale * (1 + 1e-9))) return;
  const auto show = [dimension](double si) {
    return dimension == Dimension::flow ? fmt::format("{:.6g} sccm", si / sccm)
                                        : fmt::format("{:.6g} Pa", si);
  };
  throw InputError(fmt::format("{} cannot be set to {}; ask for 0 {}", instrument.description(), show(value),
                               full_scale ? "to " + show(*full_scale) : "or more"));
}

bool shows_setpoint(const Decimal& shown, double sent, double full_scale) {
  if (sent == 0) return shown.value == 0;
  // "0.00E+00" has no significant digit to be generous about.
  const double rounding = shown.value == 0 && shown.exponent_digits > 0 ? 0 : shown.last_digit;
  return std::abs(shown.value - sent) < 0.999 * rounding + full_scale / 64000;
}

}  // namespace knudsen
