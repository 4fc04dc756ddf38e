// Fits gathered into repeats.
#pragma once

#include <cmath>

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

/// K. A bridge holds T_H far better than this, and α itself depends on the temperature.
inline constexpr double repeat_t_hot_tolerance = 2;
inline bool same_heater_temperature(double a, double b) { return std::abs(a - b) <= repeat_t_hot_tolerance; }

/// Runs that may be averaged: one composition, one surface, one shape, one T_H, and all simulated or all
/// measured.
struct RepeatGroup {
  Composition gas;
  std::string surface;
  Shape shape = Shape::sphere;
  bool simulated = false;
  double t_hot = 0;  // K, of the first
  std::vector<RunId> runs;
  std::vector<RepeatedAlpha> alphas;
  std::map<Source, double> shared;  // the sum over the runs of each common error's shift
  std::size_t budgets = 0;          // how many of the runs have one

  [[nodiscard]] Repeats summary() const { return summarise_repeats(alphas); }
  /// Of the mean, with the common errors at full size. None unless every run has a budget.
  [[nodiscard]] std::optional<double> u_total() const;
  /// If the repeats disagree.
  [[nodiscard]] std::optional<std::string> warning() const;
};

class RepeatGroups {
 public:
  void add(const RunFit& fit);
  /// Those of two runs or more, in order of first appearance.
  [[nodiscard]] std::vector<RepeatGroup> repeated() const;

 private:
  std::vector<RepeatGroup> groups_;
  std::multimap<std::string, std::size_t> positions_;
};

}  // namespace knudsen
