// Every page is checked as SQLite reads it, and given its checksums as SQLite writes it. So no query can
// return damaged data, whichever table, index or schema holds it, and the cost follows what is read.
#pragma once

#include <vector>

#include "db/sqlite.hpp"

namespace knudsen {

/// The name of the SQLite file layer (VFS) that does so.
const char* checking_file_layer();

/// False for a store of format 1, and for one that another program has written to since.
bool has_checksums(Database& db);

/// Before anything is written to a new store; it spares add_checksums the rewriting.
void leave_room_for_checksums(Database& db);
/// Takes the whole file as it stands for right, so check it first. Not inside a transaction.
void add_checksums(Database& db);

/// The numbers of the pages that fail their checksums. It reads the whole file.
std::vector<std::int64_t> damaged_pages(Database& db);

}  // namespace knudsen
