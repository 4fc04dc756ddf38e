// Checks of a whole store, beyond the checksums that guard each read.
#pragma once

#include <set>
#include <vector>

#include "db/store.hpp"

namespace knudsen {

/// By SQLite's own check of each table with its indexes, and by the columns that it should have.
std::set<std::string> damaged_tables(Database& db, StoreUse use = StoreUse::anything);

/// What stands in for checksums where a store has none. Throws StoreDamaged.
void require_sound_structure(Database& db, StoreUse use = StoreUse::anything);

/// The runs that lack some of the points or samples that they are known to have had.
std::set<std::int64_t> runs_with_rows_missing(Database& db);

/// All of these checks, and every page's checksum. Each fault is a short clause; a sound store has none.
std::vector<std::string> store_faults(Database& db);

}  // namespace knudsen
