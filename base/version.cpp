#include "base/version.hpp"

namespace knudsen {

std::string_view program_version() { return KNUDSEN_VERSION; }

}  // namespace knudsen
