// No verdict on the mixing theory claims more than the data can bear. See docs/guides/fitting.md.
#pragma once

#include "analysis/compare/comparison.hpp"
#include "analysis/refit/pumping_speeds.hpp"

namespace knudsen {

/// Each hour: what a surface is allowed where no repeats show its drift.
inline constexpr double assumed_drift = 0.01;

/// Fills in the allowances, and weakens or withholds the verdict that A and its uncertainty gave.
/// `speeds` are those that the pure runs among the compared ones have measured.
void weigh_verdict(Comparison& comparison, const MeasuredSpeeds& speeds = {});

/// The relative uncertainty of the ratio of two of these speeds. Nothing if the mixture's composition does
/// not come from flows, or a species has no measured speed.
std::optional<double> speed_ratio_uncertainty(const RunFit& fit, const MeasuredSpeeds& speeds);

}  // namespace knudsen
