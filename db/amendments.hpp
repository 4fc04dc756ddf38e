// What people say of a run afterwards. None of it changes a sample, and each step leaves an event.
#pragma once

#include "db/runs.hpp"

namespace knudsen {

void add_amendment(Database& db, RunId run, const SetupChange& change, std::string_view reason);
/// Takes back the last one in force; its row stays. Throws InputError if there is none.
void undo_amendment(Database& db, RunId run);
/// Those in force, in order.
std::vector<Amendment> load_amendments(Database& db, RunId run);
/// Those taken back count too.
bool was_ever_amended(Database& db, RunId run);

void void_run(Database& db, RunId run, std::string_view reason);
/// False if it was not void.
bool restore_run(Database& db, RunId run);

}  // namespace knudsen
