#include "physics/flux/wire_ends.hpp"

#include <cmath>

namespace knudsen {
namespace {

/// z²/(1 − tanh z/z), of y = z². A noisy reading can make y negative, where tanh becomes tan.
double scaled_wire_power(double y) {
  if (std::abs(y) < 1e-3) return 1 / (1.0 / 3 - y * (2.0 / 15 - y * (17.0 / 315 - y * 62 / 2835)));
  const double z = std::sqrt(std::abs(y));
  return y / (1 - (y > 0 ? std::tanh(z) : std::tan(z)) / z);
}

}  // namespace

WireEnds::WireEnds(const Geometry& geometry, double delta_t) {
  if (!geometry.wire_conductivity || !geometry.length || delta_t <= 0) return;
  const double section = std::numbers::pi * geometry.r_hot * geometry.r_hot;
  unit_ = 4 * *geometry.wire_conductivity * section * delta_t / *geometry.length;
}

double WireEnds::total_power(double sideways) const {
  return unit_ > 0 ? unit_ * scaled_wire_power(sideways / unit_) : sideways;
}

double WireEnds::sideways_power(double total) const {
  if (unit_ == 0) return total;
  // The slope of total_power lies between 1 and 1.24, so each pass gains nearly a digit.
  double sideways = total;
  for (int pass = 0; pass < 16; ++pass) sideways -= (total_power(sideways) - total) / 1.12;
  return sideways;
}

double WireEnds::sideways_slope(double total) const {
  if (unit_ == 0) return 1;
  const double sideways = sideways_power(total);
  const double step = 1e-3 * (unit_ + std::abs(sideways));
  return 2 * step / (total_power(sideways + step) - total_power(sideways - step));
}

double WireEnds::gas_power(double total, std::optional<double> vacuum) const {
  return sideways_power(total) - (vacuum ? sideways_power(*vacuum) : 0);
}

double WireEnds::total_with_gas(double gas, std::optional<double> vacuum) const {
  return total_power(gas + (vacuum ? sideways_power(*vacuum) : 0));
}

}  // namespace knudsen
