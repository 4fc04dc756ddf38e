#include "db/store.hpp"

#include <fmt/core.h>

#include "base/error.hpp"
#include "db/format_1_fits.hpp"

namespace knudsen {
namespace {

constexpr std::int64_t store_application_id = 0x4B4E5544;  // "KNUD"

std::int64_t single_integer(Database& db, std::string_view sql) {
  auto row = db.query(sql);
  row.next();
  return row.integer(0);
}

std::size_t store_format(Database& db) {
  return static_cast<std::size_t>(single_integer(db, "PRAGMA user_version"));
}

void require_our_store(Database& db) {
  const Transaction one_view(db, Transaction::Kind::read);
  const std::string name = db.file();
  const auto id = single_integer(db, "PRAGMA application_id");
  const bool blank =
      id == 0 && store_format(db) == 0 && single_integer(db, "SELECT count(*) FROM sqlite_master") == 0;
  if (!blank && id != store_application_id) {
    throw InputError(fmt::format(
        "{} is another program's database, not a knudsen store; name another file with --db", name));
  }
  if (store_format(db) > schema_steps().size()) {
    throw InputError(
        fmt::format("{} has store format {}, and this knudsen reads up to {}; use a newer knudsen", name,
                    store_format(db), schema_steps().size()));
  }
}

/// SQLite takes a file of one byte for an empty database, and would overwrite it.
bool too_short_for_a_store(const std::filesystem::path& file) {
  std::error_code missing;
  const auto size = std::filesystem::file_size(file, missing);
  return !missing && size == 1;
}

Database open_and_check(const std::filesystem::path& file, Database::Access access) {
  try {
    if (too_short_for_a_store(file)) throw StoreDamaged(file.string() + ": file is not a database");
    Database db(file, access);
    require_our_store(db);
    return db;
  } catch (const StoreBusy&) {
    throw;
  } catch (const StoreDamaged& error) {
    throw InputError(fmt::format("{}; it is not a knudsen store, or is damaged. Name another file with --db",
                                 error.what()));
  } catch (const StoreError& error) {
    throw InputError(fmt::format("{}; name a store that can be opened with --db", error.what()));
  }
}

Database current_format_copy(Database& db) {
  Database copy = db.temporary_copy();
  migrate(copy, schema_steps());
  copy.execute("PRAGMA query_only = ON");
  return copy;
}

}  // namespace

Database open_store(const std::filesystem::path& file, IfMissing if_missing) {
  std::error_code unreadable;
  if (if_missing == IfMissing::fail && !std::filesystem::exists(file, unreadable) && !unreadable) {
    throw InputError(fmt::format(
        "there is no store at {}; name one with --db, or make one with import or run", file.string()));
  }
  Database db = open_and_check(
      file, if_missing == IfMissing::create ? Database::Access::create : Database::Access::write);
  db.execute("PRAGMA foreign_keys = ON");
  try {
    migrate(db, schema_steps());
  } catch (const StoreReadOnly&) {
    return current_format_copy(db);
  }
  return db;
}

Database open_store_untouched(const std::filesystem::path& file) {
  Database db = open_and_check(file, Database::Access::read);
  return store_format(db) == schema_steps().size() ? std::move(db) : current_format_copy(db);
}

void migrate(Database& db, std::span<const std::string_view> steps) {
  if (store_format(db) >= steps.size()) return;
  Transaction transaction(db);
  // Read again under the lock: another process may have got there first.
  const std::size_t found = store_format(db);
  for (std::size_t format = found; format < steps.size(); ++format) {
    db.execute_script(std::string(steps[format]));
    db.execute_script(fmt::format("PRAGMA application_id = {}; PRAGMA user_version = {}",
                                  store_application_id, format + 1));
  }
  if (found == 1) keep_setups_of_format_1_fits(db);
  transaction.commit();
}

}  // namespace knudsen
