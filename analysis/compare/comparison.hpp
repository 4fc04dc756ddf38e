// Several runs taken together: against the mixing theory, or in one global fit.
#pragma once

#include <algorithm>
#include <set>

#include "analysis/compare/compared_runs.hpp"
#include "analysis/import/alpha_table.hpp"
#include "analysis/refit/fit_all.hpp"
#include "fitting/comparison/global.hpp"

namespace knudsen {

/// Whether runs on different surfaces or at different T_H, or simulated with measured ones, may be taken
/// together.
enum class Pooling { refuse, warn };

/// How far each could move A without being part of its uncertainty. A departure must exceed their sum.
struct Allowances {
  double model = 0;
  double t_hot = 0;
  double drift = 0;
};

struct Comparison {
  Mixing mixing;
  std::vector<ComparedRun> compared;  // in the order that the rows' members refer to
  std::optional<Drift> drift;
  Allowances allowances;
  std::vector<std::vector<RunId>> runs;     // behind each of mixing.rows; empty for a table
  std::optional<Model> model;               // none for a table
  bool simulated = false;                   // any of the runs
  bool reference_geometry = false;          // likewise
  std::size_t transpiration_corrected = 0;  // how many of the runs
  std::set<Source> unassessed;              // in any of the runs, and so missing from the uncertainties
  std::set<Source> sources;                 // all that the runs have and a flag can state
  std::vector<std::string> warnings;

  [[nodiscard]] bool timed() const {
    return std::any_of(compared.begin(), compared.end(), [](const ComparedRun& run) { return run.hours; });
  }
};

/// The fits' budgets, where they have them, give the correlated errors. Throws InputError.
Comparison compare_fits(Database& db, std::span<const RunFit> fits, Pooling pooling = Pooling::refuse);

/// Fits the runs afresh, with budgets, and compares them. Writes nothing.
Comparison compare_runs(Database& db, std::span<const RunId> runs, FitRequest request = {},
                        Pooling pooling = Pooling::refuse);

/// The same for every complete run that the filter accepts. Others are left out with a warning.
Comparison compare_all(Database& db, const RunFilter& filter, FitRequest request, Pooling pooling);

/// `scale_errors` are shares of α common to every row, such as the area's.
Comparison compare_table(const AlphaTable& table, const std::map<Source, double>& scale_errors = {},
                         Pooling pooling = Pooling::refuse);

struct JointFit {
  GlobalFit global;
  std::vector<std::string> warnings;
};

JointFit fit_jointly(std::span<const RunFit> fits, Pooling pooling = Pooling::refuse);

}  // namespace knudsen
