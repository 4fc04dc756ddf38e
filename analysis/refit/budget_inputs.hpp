// What a rig file says about the inputs of a budget.
#pragma once

#include "fitting/uncertainty/budget.hpp"
#include "model/rig.hpp"

namespace knudsen {

/// From [uncertainty], the meter's specification and the heater's calibration, at the points' own readings.
BudgetInputs rig_budget_inputs(const Rig& rig, const FitData& data);

}  // namespace knudsen
