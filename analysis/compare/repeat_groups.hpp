// Fits gathered into repeats.
#pragma once

#include "analysis/refit/refit.hpp"

namespace knudsen {

/// Runs that may be averaged: one composition, one surface, and all simulated or all measured.
struct RepeatGroup {
  Composition gas;
  std::string surface;
  bool simulated = false;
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
  std::map<std::string, std::size_t> positions_;
};

}  // namespace knudsen
