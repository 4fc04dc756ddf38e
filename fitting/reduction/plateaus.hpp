// The steady stretches of a logged ramp.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace knudsen {

struct PlateauOptions {
  double tolerance = 0.01;             // of the level; the noise is allowed for on top of it
  std::optional<double> min_duration;  // s; by default 15 % of the longer plateaus
};

/// The settled part of a plateau, which is the part to average.
struct Plateau {
  double start = 0;  // s
  double end = 0;
  double pressure = 0;  // Pa, the mean
  double power = 0;     // W, the mean
  bool settled = true;  // false if the power still drifts by over 0.5 % of the gas's share
};

/// The three series are of one length, in order of time. The time taken grows linearly with it.
std::vector<Plateau> find_plateaus(std::span<const double> time, std::span<const double> pressure,
                                   std::span<const double> power, const PlateauOptions& options = {});

}  // namespace knudsen
