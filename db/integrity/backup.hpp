#pragma once

#include "db/sqlite.hpp"

namespace knudsen {

/// A consistent copy in a new file, which appears whole or not at all, and is on the disk when this returns.
/// It would hide damage to a store without checksums, so check such a store first.
void back_up(Database& db, const std::filesystem::path& copy);

/// knudsen-20260301T183000Z.db beside knudsen.db, with `label` before the date.
std::filesystem::path dated_store_name(std::filesystem::path store, std::string_view label = {});

}  // namespace knudsen
