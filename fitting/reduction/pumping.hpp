// Under flow control all the metered gas passes through the chamber, so flow over pressure is the pumping
// speed. That measures each gas's speed, and tests the gauge's scale against a speed that is stated.
#pragma once

#include "fitting/reduction/reduction.hpp"

namespace knudsen {

/// The relative uncertainty that any stated speed is allowed: a pump wanders, however well it was measured.
inline constexpr double u_least_speed = 0.007;

/// One steady state, with the zeros taken off.
struct Throughput {
  Estimate pressure;    // Pa, in the chamber
  SpeciesValues flows;  // Pa m³/s
  double u_flow = 0;    // of their sum
  bool settled = true;
};

struct Pumping {
  /// Total flow over pressure, in m³/s. Its uncertainty is noise, and the spread from pressure to pressure.
  /// It leaves out the scales of gauge and controllers, which cancel in a mixture's composition.
  Estimate speed;
  SpeciesValues shares;  // of the total flow
  double flow = 0;       // the largest total, in Pa m³/s
};

using MeasuredSpeeds = std::map<std::string, Estimate, std::less<>>;  // m³/s, by species

bool under_flow_control(const Rig& rig);

/// The points that are not excluded, with the flows of `gas`. Of `averages`, only windows and flows count.
std::vector<Throughput> throughputs(std::span<const Point> points, std::span<const WindowAverage> averages,
                                    const Composition& gas);

/// The line through the origin. Nothing where no gas flowed.
std::optional<Pumping> fit_pumping(std::span<const Throughput> states);

/// The relative uncertainty of its speed, with what the rig file states for the gauge and the controllers.
double relative_uncertainty(const Pumping& pumping, const Rig& rig);

/// "pressure scale: ...", where the speed contradicts the rig file's.
std::optional<std::string> pressure_scale_warning(const Pumping& pumping, const Rig& rig);

}  // namespace knudsen
