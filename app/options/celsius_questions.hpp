#pragma once

#include <string>
#include <vector>

#include "app/cli/arguments.hpp"

namespace knudsen {

/// A warning for each temperature among the flags of any command that lacks a unit and looks like °C.
std::vector<std::string> celsius_questions(const Arguments& arguments);

}  // namespace knudsen
