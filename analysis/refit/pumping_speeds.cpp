#include "analysis/refit/pumping_speeds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace knudsen {
namespace {

/// Its controller measured the flow of another gas than it was set for.
bool is_swapped_run(const RunFit& fit) {
  return !fit.warnings.empty() && fit.warnings.front().starts_with("swapped:");
}

/// Of the logarithms of measured over stated speeds.
bool factors_differ(const std::vector<Estimate>& factors) {
  return std::any_of(factors.begin(), factors.end(), [&](const Estimate& a) {
    return std::any_of(factors.begin(), factors.end(),
                       [&](const Estimate& b) { return a.value - b.value > 3 * std::hypot(a.u, b.u); });
  });
}

}  // namespace

MeasuredSpeeds measured_pumping_speeds(std::span<const RunFit> fits) {
  std::map<std::string, std::pair<std::vector<double>, std::vector<double>>> runs_of;
  for (const RunFit& fit : fits) {
    if (!fit.pumping || fit.pumping->shares.size() != 1 || is_swapped_run(fit)) continue;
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

std::optional<SpeedConflict> speed_conflict(std::span<const RunFit> fits) {
  const MeasuredSpeeds measured = measured_pumping_speeds(fits);
  if (measured.size() < 2) return std::nullopt;
  const Rig& rig = fits.front().setup.rig;
  const SpeciesValues stated = rig.pumping_speeds();
  const bool all_stated = std::all_of(measured.begin(), measured.end(),
                                      [&](const auto& entry) { return stated.contains(entry.first); });
  const bool mixed =
      std::any_of(fits.begin(), fits.end(), [](const RunFit& fit) { return fit.run.gas.size() > 1; });
  if (!all_stated && !mixed) return std::nullopt;

  const double u_stated = std::max(rig.uncertainty.pumping_speed.value_or(0), u_least_speed);
  std::vector<Estimate> factors;
  std::vector<std::string> facts;
  bool one_agrees = false;
  for (const auto& [name, speed] : measured) {
    const double file = all_stated ? stated.at(name) : 1;  // a mixture is then taken to be its flow ratio
    const Estimate factor{std::log(speed.value / file), std::hypot(speed.u / speed.value, u_stated)};
    factors.push_back(factor);
    one_agrees = one_agrees || (all_stated && std::abs(factor.value) <= 3 * factor.u);
    facts.push_back(fmt::format("{:.4g} L/s for {}{}", speed.value * 1e3, name,
                                all_stated ? fmt::format(" (the file says {:.4g})", file * 1e3) : ""));
  }
  if (!factors_differ(factors)) return std::nullopt;
  return SpeedConflict{
      fmt::format("pumping speeds: the pure runs contradict the rig file{}: they give {}. So a mixture's "
                  "composition is not as recorded. Put each pumping_speed in the file, and correct the runs "
                  "with `knudsen amend --rig`",
                  all_stated ? "" : ", which takes the gases to be pumped alike", join(facts, " and ")),
      one_agrees};
}

void lead_with_speed_conflict(std::vector<std::string>& lines, std::span<const RunFit> fits) {
  const auto conflict = speed_conflict(fits);
  if (!conflict) return;
  if (conflict->clears_gauge) {
    std::erase_if(
        lines, [](const std::string& line) { return line.find(": pressure scale:") != std::string::npos; });
  }
  lines.insert(lines.begin(), conflict->warning);
}

}  // namespace knudsen
