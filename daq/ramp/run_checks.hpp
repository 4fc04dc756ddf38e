// What a run's averages say about the rig. Each gives a message, or nothing if all is well.
#pragma once

#include "fitting/reduction/reduction.hpp"
#include "model/plan.hpp"
#include "model/rig.hpp"

namespace knudsen {

/// Against checks.base_pressure and checks.vacuum_power.
std::optional<std::string> poor_vacuum(const WindowAverage& baseline, const PlanChecks& checks);

// These take an opening baseline, the points after it and the closing baseline.

/// The zero and the vacuum power have both risen: gas has come in that no drift would explain.
std::optional<std::string> leak_between_baselines(std::span<const WindowAverage> averages);
/// Either has moved by so much that interpolating it is in doubt.
std::optional<std::string> large_baseline_drift(std::span<const WindowAverage> averages);
/// Under flow control, points whose pressure is out of proportion to their flow, as from a passing leak.
std::optional<std::string> pressure_without_flow(std::span<const WindowAverage> averages, const Rig& rig);

}  // namespace knudsen
