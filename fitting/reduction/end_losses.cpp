#include "fitting/reduction/end_losses.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "physics/flux/wire_ends.hpp"

namespace knudsen {
namespace {

/// Of what the ends conduct. The margin is for a rough conductivity, and for ends that are a little warm.
constexpr double least_vacuum_share = 0.8;

}  // namespace

void take_off_end_losses(Point& point, const Geometry& geometry) {
  if (!geometry.wire_conductivity) return;
  const WireEnds ends(geometry, point.t_hot - point.t_cold);
  const double conducted = ends.total_power(0);
  if (point.baseline && *point.baseline < least_vacuum_share * conducted) {
    throw InputError(
        fmt::format("the vacuum power is {:.3g} mW, but the ends of this wire alone conduct {:.3g} mW; check "
                    "--r-hot, which is a radius, --length and --wire-conductivity. The end losses need the "
                    "heater's whole power, with nothing taken off",
                    *point.baseline * 1e3, conducted * 1e3));
  }
  const double total = point.q * geometry.area + point.baseline.value_or(0);
  point.q = ends.gas_power(total, point.baseline) / geometry.area;
  if (point.u_q) *point.u_q *= ends.sideways_slope(total);
}

void put_back_end_losses(Point& point, const Geometry& geometry) {
  if (!geometry.wire_conductivity) return;
  const WireEnds ends(geometry, point.t_hot - point.t_cold);
  const double total = ends.total_with_gas(point.q * geometry.area, point.baseline);
  point.q = (total - point.baseline.value_or(0)) / geometry.area;
  if (point.u_q) *point.u_q /= ends.sideways_slope(total);
}

std::optional<std::string> end_losses_warning(const Geometry& geometry, bool from_power) {
  if (geometry.shape != Shape::wire || (from_power && geometry.wire_conductivity)) return std::nullopt;
  if (from_power) {
    return "end losses: a wire's ends lose more as gas enters, so taking off the vacuum power leaves q and α "
           "up to 20 % too high; give --wire-conductivity to correct that";
  }
  return "end losses: the table gave q, which is taken as the gas's own flux. If only the vacuum power was "
         "taken off, q and α are up to 20 % too high; --wire-conductivity can correct that only in a table "
         "of the heater's whole power";
}

}  // namespace knudsen
