#include "analysis/import/likeness.hpp"

#include "base/statistics.hpp"

namespace knudsen {

Likeness likeness_of(const std::vector<double>& a, const std::vector<double>& b, double tolerance) {
  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> ratios;
  double top = 0;
  for (const double value : b) top = std::fmax(top, std::abs(value));
  Likeness likeness{.same = true};
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i])) continue;
    likeness.same = likeness.same && std::abs(a[i] - b[i]) <= tolerance * (std::abs(b[i]) + 0.02 * top);
    if (std::isnan(b[i])) continue;
    x.push_back(a[i]);
    y.push_back(b[i]);
    if (std::abs(b[i]) > 0.01 * top) ratios.push_back(a[i] / b[i]);
  }
  if (!ratios.empty()) likeness.ratio = median(ratios);
  // Rounding scatters, and does not bias.
  if (x.empty() || std::abs(likeness.ratio - 1) > tolerance / 3) likeness.same = false;
  if (x.size() < 3 || standard_deviation(x) == 0 || standard_deviation(y) == 0) return likeness;
  likeness.slope = fit_trend(y, x).slope.value;
  likeness.correlation = likeness.slope * standard_deviation(y) / standard_deviation(x);
  return likeness;
}

}  // namespace knudsen
