// Where an interrupted campaign goes on, and with which rig.
#pragma once

#include "daq/ramp/ramp.hpp"

namespace knudsen {

/// The position of the first run that is not complete; the plan's run count if there is none.
int first_unfinished_position(Database& db, std::int64_t campaign);

RunSoFar run_so_far(Database& db, const Run& run);

/// From `rig_file`, else from the file that the campaign began with, else from the store.
/// Throws InputError if its numbers would mean something else than those already taken.
Rig rig_for_resuming(Database& db, const Run& run, const std::optional<std::filesystem::path>& rig_file);

/// A warning for each of the run's gases that `rig` takes from another flow controller than before.
std::vector<std::string> changed_controllers(const Run& run, const Rig& rig);

}  // namespace knudsen
