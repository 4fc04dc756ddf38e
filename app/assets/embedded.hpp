#pragma once

#include <string_view>

namespace knudsen {

/// A file of examples/ or app/assets/, by its path in the source tree, as built into the program.
std::string_view embedded_file(std::string_view path);

}  // namespace knudsen
