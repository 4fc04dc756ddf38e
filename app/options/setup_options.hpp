// The flags that describe the apparatus, for import, fit, mix and amend.
#pragma once

#include "app/cli/command.hpp"
#include "model/setup/setup_change.hpp"

namespace knudsen {

/// --rig, --transpiration and --tube-diameter.
std::vector<Option> correction_options();
/// --u-pressure and its kin.
std::vector<Option> uncertainty_options();
/// All that an amendment can state.
std::vector<Option> amendment_options();

/// From those, geometry_options(), --gas, --surface, --t-hot and --t-cold, as far as the command has them.
SetupChange read_setup_change(const Arguments& arguments);

}  // namespace knudsen
