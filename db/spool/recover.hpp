#pragma once

#include "db/spool/live_folder.hpp"
#include "db/sqlite.hpp"

namespace knudsen {

/// Tidies up after a run that died: merges its spool and marks it as interrupted. Every command calls
/// this after opening the store. It leaves a live, locked or read-only store as it is, and never throws
/// or waits. The connection's busy timeout is not touched.
void recover(Database& db);

/// The same for the process that is about to record. It throws if it cannot.
void clear_up_after_crash(Database& db, const LiveLock& lock);

}  // namespace knudsen
