// The rig to turn to when none is named.
#pragma once

#include <filesystem>
#include <vector>

#include "model/rig.hpp"

namespace knudsen {

/// One rig: as it was when it was used, then as its file now has it, if that differs. Never empty.
using RigVersions = std::vector<Rig>;

/// The rigs of the store's gas marks; without any, that of its last run, if it has one. Only then is the
/// store opened.
std::vector<RigVersions> known_rigs(const std::filesystem::path& store);

}  // namespace knudsen
