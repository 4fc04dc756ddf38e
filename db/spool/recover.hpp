#pragma once

#include "db/spool/live_folder.hpp"
#include "db/sqlite.hpp"

namespace knudsen {

/// Tidies up after a run that died: merges its spool and marks it as interrupted. Every command calls
/// this after opening the store. It leaves a live, locked or read-only store as it is, and never throws.
/// It waits only for another command that is doing the same, and briefly for a lock on the store.
void recover(Database& db);

/// The same for the process that is about to record. It throws if it cannot.
void clear_up_after_crash(Database& db, const LiveLock& lock);

}  // namespace knudsen
