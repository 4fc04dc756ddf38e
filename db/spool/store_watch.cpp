#include "db/spool/store_watch.hpp"

#include "db/integrity/backup.hpp"

namespace knudsen {
namespace {

/// Through a new connection: the recording one may answer from pages that it read before.
bool file_holds_run(const std::filesystem::path& file, const Run& run,
                    std::chrono::milliseconds busy_timeout) {
  try {
    Database fresh(file, Database::Access::write);
    fresh.set_busy_timeout(busy_timeout);
    // The count tells an earlier backup of this very run.
    return fresh
        .query("SELECT 1 FROM runs WHERE id = ? AND started = ? AND samples = ?", run.id, run.started,
               run.samples)
        .next();
  } catch (const StoreBusy&) {
    throw;
  } catch (const StoreError&) {
    return false;
  }
}

}  // namespace

std::string StoreWatch::accident(Database& db, const Run& current, std::chrono::milliseconds busy_timeout) {
  const bool held = !db.has_moved() && file_holds_run(db.file(), current, busy_timeout);
  if (db.has_moved()) return "was moved or deleted";
  if (!held) return "was overwritten or damaged";
  if (!spare_ && wants_spare_) make_spare(db, current);
  return {};
}

void StoreWatch::make_spare(Database& db, const Run& current) {
  try {
    spare_ = db.temporary_copy();
    spare_run_ = current;
  } catch (const StoreBusy&) {
    throw;
  } catch (const StoreError&) {
    drop_spare();
  }
}

void StoreWatch::follow(std::span<const Record> records, const Run& current) {
  if (!spare_) return;
  try {
    Transaction transaction(*spare_);
    for (const Record& record : records) store_record(*spare_, spare_run_, record);
    transaction.commit();
  } catch (const StoreError&) {
    return drop_spare();
  } catch (const std::runtime_error&) {
    spare_run_ = {};
  }
  // Other commands have changed the store in a way that matters, such as by an import. It is copied anew.
  if (spare_run_.id != current.id) spare_.reset();
}

void StoreWatch::drop_spare() {
  spare_.reset();
  wants_spare_ = false;
}

std::optional<std::filesystem::path> StoreWatch::save(Database& db) {
  // The open file outlasts its name, and also holds what other commands have added.
  std::vector<Database*> sources;
  if (db.has_moved()) sources.push_back(&db);
  if (spare_) sources.push_back(&*spare_);
  std::error_code ignored;
  const auto beside = dated_store_name(db.file(), "saved-");
  for (const auto& file : {beside, std::filesystem::temp_directory_path(ignored) / beside.filename()}) {
    for (Database* const source : sources) {
      try {
        if (std::filesystem::exists(file)) break;
        back_up(*source, file);
        drop_spare();
        return file;
      } catch (const std::runtime_error&) {
        continue;
      }
    }
  }
  return std::nullopt;
}

}  // namespace knudsen
