#pragma once

#include <span>

namespace knudsen {

/// The polynomial through the points, continued beyond the ends along its tangent. `xs` ascends.
double interpolate_polynomial(std::span<const double> xs, std::span<const double> ys, double x);

}  // namespace knudsen
