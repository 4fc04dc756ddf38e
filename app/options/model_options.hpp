// The flags that fit, mix, predict and import share.
#pragma once

#include "app/cli/command.hpp"
#include "model/setup/geometry_change.hpp"

namespace knudsen {

/// --geometry, the sizes of each shape, and --alpha-wall.
std::vector<Option> geometry_options();
/// Those, with --model and --conductivity.
std::vector<Option> model_options();

GeometryChange read_geometry_flags(const Arguments& arguments);
/// The line that tells the user that the reference rig's geometry stands.
std::string reference_geometry_note();

Model read_model(const Arguments& arguments);
double read_alpha_wall(const Arguments& arguments);
ConductivityLaw read_conductivity(const Arguments& arguments);

/// All of `lists` in turn.
std::vector<Option> combine(std::initializer_list<std::vector<Option>> lists);

}  // namespace knudsen
