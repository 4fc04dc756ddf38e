#include "db/store.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "db/format_1_fits.hpp"
#include "db/integrity/checksums.hpp"
#include "db/integrity/verify.hpp"

namespace knudsen {
namespace {

constexpr std::int64_t store_application_id = 0x4B4E5544;  // "KNUD"

std::size_t store_format(Database& db) { return static_cast<std::size_t>(db.integer("PRAGMA user_version")); }

void require_our_store(Database& db) {
  const Transaction one_view(db, Transaction::Kind::read);
  const std::string name = db.file();
  const auto id = db.integer("PRAGMA application_id");
  const bool blank =
      id == 0 && store_format(db) == 0 && db.integer("SELECT count(*) FROM sqlite_master") == 0;
  if (!blank && id != store_application_id) {
    throw InputError(
        fmt::format("{} is another program's database, not a knudsen store; name another file", name));
  }
  if (store_format(db) > schema_steps().size()) {
    throw InputError(
        fmt::format("{} has store format {}, and this knudsen reads up to {}; use a newer knudsen", name,
                    store_format(db), schema_steps().size()));
  }
}

std::optional<std::uintmax_t> size_of_store(const std::filesystem::path& file) {
  std::error_code missing;
  const auto size = std::filesystem::file_size(file, missing);
  return missing ? std::nullopt : std::optional(size);
}

void require_store_present(const std::filesystem::path& file) {
  std::error_code unreadable;
  if (!std::filesystem::exists(file, unreadable) && !unreadable) {
    throw InputError(fmt::format(
        "there is no store at {}; name one with --db, or make one with import or run", file.string()));
  }
  if (is_emptied(file)) {
    throw InputError(
        fmt::format("{} is empty, so if it was a store it is damaged; go back to a backup, or "
                    "make a new one with import or run",
                    file.string()));
  }
}

Database open_our_store(const std::filesystem::path& file, Database::Access access) {
  try {
    // SQLite takes a file of one byte for an empty database, and would overwrite it.
    if (size_of_store(file) == 1U)
      throw StoreDamaged(file, "it has one byte (if it never was a knudsen store, name another file)");
    Database db(file, access);
    require_our_store(db);
    return db;
  } catch (const StoreBusy&) {
    throw;
  } catch (const StoreDamaged&) {
    throw;
  } catch (const StoreError& error) {
    throw InputError(fmt::format("{}; name a store that can be opened", error.what()));
  }
}

Database open_and_check(const std::filesystem::path& file, Database::Access access, StoreUse use) {
  try {
    Database db = open_our_store(file, access);
    if (store_format(db) > 0 && !has_checksums(db)) require_sound_structure(db, use);
    return db;
  } catch (const StoreDamaged& error) {
    throw InputError(error.what());
  }
}

void add_checksums_if_free(Database& db) {
  const std::chrono::milliseconds patience(db.integer("PRAGMA busy_timeout"));
  db.set_busy_timeout(std::chrono::milliseconds(200));
  try {
    add_checksums(db);
  } catch (const StoreDamaged&) {
    throw;
  } catch (const StoreError&) {
    // Locked, read-only or short of room. The next command checks it again, and tries again.
  }
  db.set_busy_timeout(patience);
}

Database current_format_copy(Database& db) {
  Database copy = db.temporary_copy();
  migrate(copy, schema_steps());
  copy.execute("PRAGMA query_only = ON");
  return copy;
}

}  // namespace

bool is_emptied(const std::filesystem::path& file) {
  if (size_of_store(file) != 0U) return false;
  try {
    // Another process may be making the store at this moment.
    Database db(file, Database::Access::write);
    const Transaction after_the_maker(db);
    return size_of_store(file) == 0U;
  } catch (const StoreError&) {
    return true;
  }
}

// The store keeps SQLite's rollback journal. A write-ahead log fails on a network drive, and a plain copy of
// the store would silently lack its newest data. In return a reader blocks the writer; hence the spool.
void prepare_for_writing(Database& db) {
  // Only EXTRA syncs the removal of the journal, without which a power cut can undo a commit.
  // Without secure_delete a freed page may never be written, and so would have no checksum.
  db.execute_script("PRAGMA foreign_keys = ON; PRAGMA synchronous = EXTRA; PRAGMA secure_delete = ON");
}

Database open_store(const std::filesystem::path& file, IfMissing if_missing, StoreUse use) {
  if (if_missing == IfMissing::fail) require_store_present(file);
  constexpr std::uintmax_t quickly_checked = 4 << 20;  // bytes
  if (size_of_store(file) < quickly_checked) use = StoreUse::anything;
  Database db = open_and_check(
      file, if_missing == IfMissing::create ? Database::Access::create : Database::Access::write, use);
  if (store_format(db) == 0) leave_room_for_checksums(db);
  prepare_for_writing(db);
  try {
    migrate(db, schema_steps());
  } catch (const StoreReadOnly&) {
    return current_format_copy(db);
  }
  if (use == StoreUse::anything && !has_checksums(db)) add_checksums_if_free(db);
  return db;
}

Database open_store_as_it_is(const std::filesystem::path& file) {
  require_store_present(file);
  return open_our_store(file, Database::Access::write);
}

Database open_store_untouched(const std::filesystem::path& file) {
  require_store_present(file);
  Database db = open_and_check(file, Database::Access::read, StoreUse::anything);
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
