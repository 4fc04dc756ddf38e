// What a Setup says about the inputs of a budget.
#pragma once

#include "fitting/uncertainty/budget.hpp"
#include "model/setup/setup.hpp"

namespace knudsen {

/// From its stated uncertainties and the rig's [uncertainty], the meter's specification and the heater's
/// calibration, at the points' own readings.
BudgetInputs budget_inputs(const Setup& setup, const FitData& data);

}  // namespace knudsen
