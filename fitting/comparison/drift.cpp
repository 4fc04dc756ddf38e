#include "fitting/comparison/drift.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

namespace knudsen {
namespace {

/// Each hour. Beyond it, one of the repeats is more likely to be wrong.
constexpr double fastest_drift = 0.05;

/// The repeats of one gas in one campaign, in order of time.
struct DriftSeries {
  std::vector<const TimedAlpha*> runs;
  bool bracketing = false;
};

std::vector<DriftSeries> drift_series(std::span<const TimedAlpha> runs) {
  std::vector<const TimedAlpha*> ordered;
  ordered.reserve(runs.size());
  for (const TimedAlpha& run : runs) ordered.push_back(&run);
  std::sort(ordered.begin(), ordered.end(), [](const TimedAlpha* a, const TimedAlpha* b) {
    return std::pair(a->campaign, a->hours) < std::pair(b->campaign, b->hours);
  });
  std::map<std::pair<std::int64_t, std::string>, DriftSeries> by_gas;
  const TimedAlpha* previous = nullptr;
  for (const TimedAlpha* run : ordered) {
    DriftSeries& series = by_gas[{run->campaign, run->gas}];
    if (!series.runs.empty() && series.runs.back() != previous) series.bracketing = true;
    series.runs.push_back(run);
    previous = run;
  }
  std::vector<DriftSeries> repeated;
  for (auto& [key, series] : by_gas) {
    if (series.runs.size() > 1) repeated.push_back(std::move(series));
  }
  return repeated;
}

double drift_weight(const TimedAlpha& run) {
  return std::pow(std::max(run.alpha.u / run.alpha.value, 1e-6), -2);
}

}  // namespace

std::optional<Drift> fit_drift(std::span<const TimedAlpha> runs) {
  std::vector<DriftSeries> all = drift_series(runs);
  Drift drift;
  drift.bracketed =
      std::any_of(all.begin(), all.end(), [](const DriftSeries& series) { return series.bracketing; });
  std::erase_if(all, [&](const DriftSeries& series) { return series.bracketing != drift.bracketed; });

  // Weighted lines of ln α against time: one slope, and a level for each series.
  double tt = 0;
  double ty = 0;
  double yy = 0;
  double dof = -1;
  for (const DriftSeries& series : all) {
    double weights = 0;
    double t_sum = 0;
    double y_sum = 0;
    for (const TimedAlpha* run : series.runs) {
      weights += drift_weight(*run);
      t_sum += drift_weight(*run) * run->hours;
      y_sum += drift_weight(*run) * std::log(run->alpha.value);
    }
    for (const TimedAlpha* run : series.runs) {
      const double t = run->hours - t_sum / weights;
      const double y = std::log(run->alpha.value) - y_sum / weights;
      tt += drift_weight(*run) * t * t;
      ty += drift_weight(*run) * t * y;
      yy += drift_weight(*run) * y * y;
    }
    dof += static_cast<double>(series.runs.size() - 1);
  }
  if (!(tt > 0) || std::abs(ty / tt) > fastest_drift) return std::nullopt;
  const double chi2_reduced = dof > 0 ? (yy - ty * ty / tt) / dof : 0;
  drift.rate = {ty / tt, std::sqrt(std::max(chi2_reduced, 1.0) / tt)};
  // Where the runs' own errors explain their scatter, those are known and the scatter's few values do not
  // limit.
  const bool from_scatter =
      dof > 0 && chi_squared_survival(std::max(chi2_reduced, 0.0) * dof, dof) < false_alarm_rate;
  drift.significant =
      2 * student_survival(std::abs(drift.rate.value) / drift.rate.u, from_scatter ? dof : known_dof) <
      false_alarm_rate;
  return drift;
}

}  // namespace knudsen
