// Fits as text and as JSON.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <set>

#include "analysis/compare/comparison.hpp"
#include "analysis/compare/repeat_groups.hpp"
#include "app/output/output.hpp"

namespace knudsen {

/// One entry of `fits[]`. `residuals` adds each point used: point, p, q, fitted, residual, u.
nlohmann::ordered_json fit_json(const RunFit& fit, bool residuals = true);
nlohmann::ordered_json repeats_json(const std::vector<RepeatGroup>& groups);
/// The whole object: fits, repeats, warnings about the repeats, and the global fit if there is one.
nlohmann::ordered_json fits_json(std::span<const RunFit> fits, const std::optional<JointFit>& joint = {});

std::vector<std::string> repeat_warnings(const std::vector<RepeatGroup>& groups);

/// A table of fits that holds only their text, so any number of them fit in memory.
class FitTable {
 public:
  void add(const RunFit& fit);
  /// With the header, and without the columns that no fit fills.
  [[nodiscard]] TextTable rows() const;
  /// The lines that go under it.
  [[nodiscard]] std::vector<std::string> explanations() const;
  void print() const;

 private:
  TextTable rows_;
  bool simulated_ = false;
  bool reference_geometry_ = false;
  bool model_bias_ = false;
  bool budget_ = false;
  std::set<std::string> alpha_ratios_;  // a line for each that the kinetic model took for a mixture
};

TextTable budget_table(const RunFit& fit);
/// The budget, the 95 % interval, the Monte Carlo check and the advice; nothing without a budget.
void print_budget(const RunFit& fit);
TextTable repeats_table(const std::vector<RepeatGroup>& groups);
void print_repeats(const std::vector<RepeatGroup>& groups);
/// To stderr, each after the run's name.
void print_fit_warnings(const RunFit& fit);

/// All of the above.
void print_fits(std::span<const RunFit> fits);

}  // namespace knudsen
