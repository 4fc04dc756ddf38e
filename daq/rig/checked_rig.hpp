// A rig file for work with its instruments. Analysis uses parse_rig, which asks no driver, so that a
// stricter driver never makes an old run unfittable.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "model/rig.hpp"

namespace knudsen {

/// As parse_rig and load_rig, and each driver checks its own settings. No port is opened.
Rig parse_checked_rig(std::string_view text, std::string_view file = "rig file");
Rig load_checked_rig(const std::filesystem::path& file);

/// The channels that a run needs and that the rig leaves out, or gives as a constant where none will do.
std::vector<std::string_view> channels_lacking_for_a_run(const Rig& rig);

}  // namespace knudsen
