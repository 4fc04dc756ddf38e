// The uncertainty of α from all its sources, after the GUM (JCGM 100 and 101). See
// docs/physics/uncertainty.md.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "fitting/alpha/alpha.hpp"
#include "fitting/comparison/repeats.hpp"
#include "model/setup/uncertainty_sources.hpp"

namespace knudsen {

struct BudgetInputs {
  std::map<Source, Stated> stated;
  /// R · dT/dR of the heater, in K, where T_H comes from V/I: an error in V or I then moves T_H too.
  double kelvin_per_log_resistance = 0;
};

struct BudgetRow {
  Source source;
  std::optional<double> u_input;  // in the source's dimension
  std::optional<double> shift;    // of α when the input is too high by u_input; none: not assessed
  bool shared = true;             // by all runs on the rig, so that repeats do not reduce it

  [[nodiscard]] std::optional<double> contribution() const;
};

struct Budget {
  std::vector<BudgetRow> rows;  // largest first, then those not assessed
  double u_total = 0;
  double dof = 0;              // Welch–Satterthwaite; at most known_dof
  double coverage_factor = 0;  // for 95 %
  double low = 0;              // the 95 % interval
  double high = 0;
};

/// Throws InputError for an uncertainty as large as its quantity.
Budget uncertainty_budget(const FitData& data, const AlphaFit& fit, const BudgetInputs& inputs);

/// The shifts of the assessed rows that all runs share.
std::map<Source, double> shared_shifts(const Budget& budget);

/// α with the errors that a repeat draws anew: the scatter, and the noise of the zero and the vacuum power.
RepeatedAlpha own_uncertainty(const FitData& data, const AlphaFit& fit);

struct MonteCarlo {
  std::int64_t trials = 0;
  std::uint64_t seed = 0;
  std::int64_t failed = 0;  // trials that had no solution
  double mean = 0;
  double u = 0;
  double low = 0;  // the probabilistically symmetric 95 % interval
  double high = 0;
};

inline constexpr std::int64_t fewest_trials = 100;
inline constexpr std::int64_t most_trials = 10'000'000;

/// Draws every input and each point's scatter, and fits again. The seed alone fixes the result,
/// whatever the number of threads.
MonteCarlo monte_carlo(const FitData& data, const AlphaFit& fit, const BudgetInputs& inputs,
                       std::int64_t trials, std::uint64_t seed);

/// The gas with `change` added to the mole fraction that Source::composition refers to: the first of
/// a binary mixture, else the largest. The others keep their proportions; a pure gas is unchanged.
Composition shifted_composition(const Composition& gas, double change);

}  // namespace knudsen
