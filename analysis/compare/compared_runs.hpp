// What a comparison with the mixing theory rests on, and how it would come out if that were otherwise.
#pragma once

#include <functional>
#include <memory>

#include "analysis/refit/fit_run.hpp"
#include "fitting/comparison/drift.hpp"
#include "fitting/comparison/mixing.hpp"

namespace knudsen {

/// A run, or a row of a table of α.
struct ComparedRun {
  MixtureAlpha measured;
  std::optional<double> t_hot;        // K
  std::optional<double> hours;        // from the middle of its campaign, if it belongs to one
  std::shared_ptr<const RunFit> fit;  // null for a table

  [[nodiscard]] bool mixed() const { return measured.nominal.size() > 1; }
};

using ComparedRuns = std::span<const ComparedRun>;

/// Gives each run of a campaign its time, and takes out a drift that brackets the gases.
std::optional<Drift> remove_drift(Database& db, std::span<ComparedRun> runs);

/// With each run changed first. Nothing if a change returns false, or if no A follows.
std::optional<Mixing> mixing_if(ComparedRuns runs, const std::function<bool(ComparedRun&)>& change);

/// The fit by the 1/q law, which is quick at any composition, with every point changed.
std::optional<AlphaFit> fit_if(const RunFit& fit, const std::function<void(Point&)>& change);
/// Moves the run's α as that change would. False if no α fits.
bool change_points(ComparedRun& run, const std::function<void(Point&)>& change);
/// As if the chamber had held these multiples of each species' amount; 1 for one that is not named.
bool change_amounts(ComparedRun& run, const SpeciesValues& factors);

/// A, and then each row's ratio minus 1.
using Departures = std::vector<double>;
Departures departures_of(const Mixing& mixing);

/// The most that they move, for each unit of the rate, if each species' α grows with `variable` at that rate
/// or falls at it. Zeros if no run has the variable.
Departures trend_effect(ComparedRuns runs, const Mixing& mixing,
                        std::optional<double> ComparedRun::*variable);

}  // namespace knudsen
