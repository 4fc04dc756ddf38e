#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>

#include "db/sqlite.hpp"

namespace knudsen {

enum class IfMissing { fail, create };

/// Opens a store and brings it to the current format. Throws InputError, with the file untouched,
/// if it is missing, not a knudsen store, or of a newer format.
Database open_store(const std::filesystem::path& file, IfMissing if_missing = IfMissing::fail);

/// For reading only. A store of an older format is read through a temporary copy, as is one that
/// open_store may not write to.
Database open_store_untouched(const std::filesystem::path& file);

/// Step n takes a store from format n to n + 1. Released steps never change.
std::span<const std::string_view> schema_steps();

/// Applies the steps that the store lacks, all or none.
void migrate(Database& db, std::span<const std::string_view> steps);

}  // namespace knudsen
