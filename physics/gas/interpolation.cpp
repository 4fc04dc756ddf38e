#include "physics/gas/interpolation.hpp"

#include <algorithm>
#include <vector>

namespace knudsen {

double interpolate_polynomial(std::span<const double> xs, std::span<const double> ys, double x) {
  // Newton's divided differences, then Horner's rule for the value and the slope together.
  std::vector<double> differences(ys.begin(), ys.end());
  for (std::size_t order = 1; order < xs.size(); ++order) {
    for (std::size_t i = xs.size() - 1; i >= order; --i) {
      differences[i] = (differences[i] - differences[i - 1]) / (xs[i] - xs[i - order]);
    }
  }
  const double inside = std::clamp(x, xs.front(), xs.back());
  double value = 0;
  double slope = 0;
  for (std::size_t i = xs.size(); i-- > 0;) {
    slope = slope * (inside - xs[i]) + value;
    value = value * (inside - xs[i]) + differences[i];
  }
  return value + slope * (x - inside);
}

}  // namespace knudsen
