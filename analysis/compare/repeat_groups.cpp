#include "analysis/compare/repeat_groups.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace knudsen {

std::optional<double> RepeatGroup::u_total() const {
  if (budgets != runs.size()) return std::nullopt;
  double u = summary().u;
  for (const auto& [source, sum] : shared) u = std::hypot(u, sum / static_cast<double>(runs.size()));
  return u;
}

std::optional<std::string> RepeatGroup::warning() const {
  if (!summary().disagree) return std::nullopt;
  const auto [low, high] = std::minmax_element(
      alphas.begin(), alphas.end(), [](const auto& a, const auto& b) { return a.alpha < b.alpha; });
  return fmt::format(
      "disagreeing repeats: the {} runs of {} range from {:.4f} to {:.4f}, more than their own "
      "errors allow; trust the spread, and look for a changing surface or a drifting zero",
      runs.size(), format_composition(gas), low->alpha, high->alpha);
}

void RepeatGroups::add(const RunFit& fit) {
  const Run& run = fit.run;
  const std::string key = format_composition(run.gas) + (run.simulated ? '+' : ' ') + run.surface;
  const Shape shape = fit.data.geometry.shape;
  const double t_hot = fit.fit.conditions.t_hot;
  const auto [first, last] = positions_.equal_range(key);
  auto place = std::find_if(first, last, [&](const auto& entry) {
    const RepeatGroup& other = groups_[entry.second];
    return other.shape == shape && same_heater_temperature(other.t_hot, t_hot);
  });
  if (place == last) {
    place = positions_.emplace(key, groups_.size());
    groups_.push_back(
        {.gas = run.gas, .surface = run.surface, .shape = shape, .simulated = run.simulated, .t_hot = t_hot});
  }
  RepeatGroup& group = groups_[place->second];
  group.runs.push_back(run.id);
  group.alphas.push_back(fit.own);
  if (!fit.budget) return;
  ++group.budgets;
  for (const auto& [source, shift] : shared_shifts(*fit.budget)) group.shared[source] += shift;
}

std::vector<RepeatGroup> RepeatGroups::repeated() const {
  std::vector<RepeatGroup> groups;
  std::copy_if(groups_.begin(), groups_.end(), std::back_inserter(groups),
               [](const RepeatGroup& group) { return group.runs.size() > 1; });
  return groups;
}

}  // namespace knudsen
