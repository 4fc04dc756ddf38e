#include "analysis/refit/pumping_speeds.hpp"

#include <algorithm>

namespace knudsen {

MeasuredSpeeds measured_pumping_speeds(std::span<const RunFit> fits) {
  std::map<std::string, std::pair<std::vector<double>, std::vector<double>>> runs_of;
  for (const RunFit& fit : fits) {
    if (!fit.pumping || fit.pumping->shares.size() != 1) continue;
    auto& [values, uncertainties] = runs_of[fit.pumping->shares.begin()->first];
    values.push_back(fit.pumping->speed.value);
    uncertainties.push_back(fit.pumping->speed.u);
  }
  MeasuredSpeeds speeds;
  for (const auto& [name, runs] : runs_of) {
    // A pump that wanders between repeats has wandered before the mixtures too, so no mean is better.
    speeds[name] = {mean(runs.first), std::max(mean(runs.second), standard_deviation(runs.first))};
  }
  return speeds;
}

}  // namespace knudsen
