#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "db/sqlite.hpp"

namespace knudsen {

enum class IfMissing { fail, create };

/// A store without checksums is checked whole, and then given them. A command that reads no samples leaves
/// that to a later one if the store is large, and checks only the other tables.
enum class StoreUse { anything, no_samples };

/// Opens a store and brings it to the current format. Throws InputError, with the file untouched,
/// if it is missing, not a knudsen store, of a newer format, or found damaged. An empty file counts as
/// missing.
Database open_store(const std::filesystem::path& file, IfMissing if_missing = IfMissing::fail,
                    StoreUse use = StoreUse::anything);

/// Neither migrated nor checked, for those who look for damage. If that is in the way, it throws
/// StoreDamaged.
Database open_store_as_it_is(const std::filesystem::path& file);

/// Whether it is there, and has no bytes: what a failed copy or a stray `>` leaves of a store.
bool is_emptied(const std::filesystem::path& file);

/// The settings under which every connection writes.
void prepare_for_writing(Database& db);

/// For reading only. A store of an older format is read through a temporary copy, as is one that
/// open_store may not write to.
Database open_store_untouched(const std::filesystem::path& file);

/// Step n takes a store from format n to n + 1. Released steps never change.
std::span<const std::string_view> schema_steps();

/// Applies the steps that the store lacks, all or none.
void migrate(Database& db, std::span<const std::string_view> steps);

}  // namespace knudsen
