#include "fitting/comparison/repeats.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace knudsen {

Repeats summarise_repeats(std::span<const RepeatedAlpha> runs) {
  const auto count = static_cast<double>(runs.size());
  std::vector<double> alphas;
  double variance = 0;  // the mean of the runs' own
  double spread_of_variance = 0;
  for (const RepeatedAlpha& run : runs) {
    alphas.push_back(run.alpha);
    variance += run.u * run.u / count;
    spread_of_variance += std::pow(run.u * run.u / count, 2) / run.dof;
  }
  Repeats repeats{.mean = mean(alphas), .u = std::sqrt(variance / count), .dof = known_dof};
  if (variance > 0) repeats.dof = std::min(known_dof, variance * variance / spread_of_variance);
  if (runs.size() < 2) return repeats;

  const double spread = standard_deviation(alphas);
  repeats.standard_error = spread / std::sqrt(count);
  if (spread * spread <= variance) return repeats;
  // An F test of the spread between the runs against their own errors. Below 0.01 % it is of no consequence.
  repeats.disagree = variance > 0 && spread > 1e-4 * repeats.mean &&
                     fisher_survival(spread * spread / variance, count - 1, repeats.dof) < false_alarm_rate;
  repeats.u = spread / std::sqrt(count);
  repeats.dof = count - 1;
  return repeats;
}

}  // namespace knudsen
