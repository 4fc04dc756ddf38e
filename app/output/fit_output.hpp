// Fits as text and as JSON.
#pragma once

#include <set>

#include "analysis/compare/comparison.hpp"
#include "analysis/compare/repeat_groups.hpp"
#include "app/output/output.hpp"

namespace knudsen {

/// One entry of `fits[]`. `residuals` adds each point used: point, p, q, fitted, residual, u.
Json fit_json(const RunFit& fit, bool residuals = true);
Json repeats_json(const std::vector<RepeatGroup>& groups);
/// The whole object: fits, repeats, warnings about the repeats, and the global fit if there is one.
Json fits_json(std::span<const RunFit> fits, const std::optional<JointFit>& joint = {});

std::vector<std::string> repeat_warnings(const std::vector<RepeatGroup>& groups);

std::vector<std::string> fit_header();
std::vector<std::string> fit_row(const RunFit& fit);

/// Whether the pressures of these runs are corrected for thermal transpiration, in a sentence.
std::string transpiration_note(std::size_t corrected, std::size_t runs);

/// The lines that go under a table of fits.
class FitNotes {
 public:
  void add(const RunFit& fit);
  [[nodiscard]] std::vector<std::string> lines() const;
  /// The last of those: what the flags changed, and which amendment would make that last.
  [[nodiscard]] std::vector<std::string> changes() const;

 private:
  std::size_t fits_ = 0;
  std::size_t transpiration_corrected_ = 0;
  bool simulated_ = false;
  bool reference_geometry_ = false;
  bool model_bias_ = false;
  bool budget_ = false;
  std::set<std::string> alpha_ratios_;  // a line for each that the kinetic model took for a mixture
  std::set<std::string> geometries_;    // a line for each that was stated
  std::vector<std::string> changes_;
  std::vector<std::pair<SetupChange, std::vector<RunId>>> changed_runs_;  // by the flags
};

TextTable budget_table(const RunFit& fit);
/// The 95 % interval, the Monte Carlo check and the advice.
std::vector<std::string> budget_lines(const RunFit& fit);
void print_repeats(const std::vector<RepeatGroup>& groups);

/// All of the above but the fits' own warnings.
void print_fits(std::span<const RunFit> fits);

}  // namespace knudsen
