// The guard's own work: it watches the process that started it, and shuts off the gas if that dies or hangs.
#pragma once

#include <string_view>

namespace knudsen {

inline constexpr std::string_view guard_flag = "--as-guard";

/// For main(). Returns only if this process was not started by a GuardProcess.
void guard_if_started_as_guard(int argc, const char* const* argv);

}  // namespace knudsen
