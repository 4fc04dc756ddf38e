#pragma once

#include <string_view>

namespace knudsen {

std::string_view program_version();

}  // namespace knudsen
