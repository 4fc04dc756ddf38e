// The flags that fit, mix, predict and import share.
#pragma once

#include "app/cli/command.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {

/// --r-hot, --r-cold and --area.
std::vector<Option> geometry_options();
/// Those, with --model, --alpha-wall and --conductivity.
std::vector<Option> model_options();

bool geometry_given(const Arguments& arguments);
/// The reference rig's, changed by the flags, and validated.
Geometry read_geometry(const Arguments& arguments);
/// The line that tells the user that the reference rig's geometry stands.
std::string reference_geometry_note();

Model read_model(const Arguments& arguments);
double read_alpha_wall(const Arguments& arguments);
ConductivityLaw read_conductivity(const Arguments& arguments);

/// All of `lists` in turn.
std::vector<Option> combine(std::initializer_list<std::vector<Option>> lists);

}  // namespace knudsen
