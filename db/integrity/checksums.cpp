#include "db/integrity/checksums.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <cstring>
#include <mutex>
#include <new>
#include <utility>

#include "db/integrity/page.hpp"

namespace knudsen {
namespace {

// SQLite's own layer does all the work. Ours is a copy of its tables with a few entries replaced.
sqlite3_vfs* system_layer = nullptr;
const sqlite3_io_methods* system_io = nullptr;
sqlite3_io_methods checking_io;

/// cp heeds no lock, and may put another store in the file while a transaction is under way.
struct OverwriteWatch {
  bool before_first_write = false;
  bool overwritten = false;
  Page first;  // as it was when the transaction began
};

OverwriteWatch& overwrite_watch(sqlite3_file* file) {
  return *reinterpret_cast<OverwriteWatch*>(reinterpret_cast<char*>(file) + system_layer->szOsFile);
}

/// What cannot be read is left zero.
Page page_on_disk(sqlite3_file* file, std::int64_t number) {
  Page page{number};
  system_io->xRead(file, page.bytes.data(), page_size, page.offset());
  return page;
}

int read_checked(sqlite3_file* file, void* bytes, int size, sqlite3_int64 offset) {
  Page page{offset / page_size + 1};
  const std::int64_t within = offset - page.offset();
  const bool header_only = page.number == 1 && size < page_size;  // looked at even before the file is locked
  if (header_only || within + size > page_size) return system_io->xRead(file, bytes, size, offset);

  const int code = system_io->xRead(file, page.bytes.data(), page_size, page.offset());
  if (code != SQLITE_OK && code != SQLITE_IOERR_SHORT_READ) return code;
  if (!trailer_matches(page) && trailers_are_current(page_on_disk(file, 1))) return SQLITE_CORRUPT;
  std::memcpy(bytes, page.bytes.data() + within, static_cast<std::size_t>(size));
  return code;
}

int write_with_trailer(sqlite3_file* file, const void* bytes, int size, sqlite3_int64 offset) {
  OverwriteWatch& watch = overwrite_watch(file);
  if (watch.overwritten) return SQLITE_OK;  // the rollback must not reach the other store either
  const Page first = page_on_disk(file, 1);
  if (std::exchange(watch.before_first_write, false) && first.bytes != watch.first.bytes) {
    watch.overwritten = true;
    return SQLITE_IOERR_WRITE;
  }
  if (size == page_size && trailer_matches(first)) {
    Page page{offset / page_size + 1};
    std::memcpy(page.bytes.data(), bytes, page_size);
    write_trailer(page);
    // Into SQLite's cache too, from where the page goes to the journal that any program may roll back.
    std::memcpy(const_cast<void*>(bytes), page.bytes.data(), page_size);
  }
  return system_io->xWrite(file, bytes, size, offset);
}

int truncate_unless_overwritten(sqlite3_file* file, sqlite3_int64 size) {
  return overwrite_watch(file).overwritten ? SQLITE_OK : system_io->xTruncate(file, size);
}

int lock_and_watch(sqlite3_file* file, int level) {
  const int code = system_io->xLock(file, level);
  if (code == SQLITE_OK && level == SQLITE_LOCK_RESERVED) {
    overwrite_watch(file) = {.before_first_write = true, .first = page_on_disk(file, 1)};
  }
  return code;
}

int unlock_and_forget(sqlite3_file* file, int level) {
  OverwriteWatch& watch = overwrite_watch(file);
  watch.before_first_write = watch.overwritten = false;
  return system_io->xUnlock(file, level);
}

int open_checked(sqlite3_vfs* /*layer*/, const char* name, sqlite3_file* file, int flags, int* granted) {
  const int code = system_layer->xOpen(system_layer, name, file, flags, granted);
  if (code != SQLITE_OK || (flags & SQLITE_OPEN_MAIN_DB) == 0) return code;
  static std::once_flag copied;
  std::call_once(copied, [file] {
    system_io = file->pMethods;
    checking_io = *system_io;
    checking_io.xRead = read_checked;
    checking_io.xWrite = write_with_trailer;
    checking_io.xTruncate = truncate_unless_overwritten;
    checking_io.xLock = lock_and_watch;
    checking_io.xUnlock = unlock_and_forget;
  });
  new (&overwrite_watch(file)) OverwriteWatch;
  file->pMethods = &checking_io;
  return SQLITE_OK;
}

/// Null for a temporary copy.
sqlite3_file* checked_file(Database& db) {
  sqlite3_file* file = nullptr;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  return file != nullptr && file->pMethods == &checking_io ? file : nullptr;
}

/// The query keeps writers out for as long as the caller holds it.
Statement counting_pages(Database& db) {
  auto row = db.query("PRAGMA page_count");
  row.next();
  return row;
}

bool has_room_for_checksums(Database& db) {
  const Statement read_lock = counting_pages(db);
  return has_room_for_trailers(page_on_disk(checked_file(db), 1));
}

}  // namespace

const char* checking_file_layer() {
  static sqlite3_vfs layer;
  static std::once_flag registered;
  std::call_once(registered, [] {
    system_layer = sqlite3_vfs_find(nullptr);
    layer = *system_layer;
    layer.zName = "knudsen";
    layer.szOsFile += static_cast<int>(sizeof(OverwriteWatch));
    layer.xOpen = open_checked;
    sqlite3_vfs_register(&layer, 0);
  });
  return layer.zName;
}

bool has_checksums(Database& db) {
  const Statement read_lock = counting_pages(db);
  sqlite3_file* const file = checked_file(db);
  return file != nullptr && trailers_are_current(page_on_disk(file, 1));
}

void leave_room_for_checksums(Database& db) {
  db.execute_script(fmt::format("PRAGMA page_size = {}", page_size));
  int size = page_trailer_size;
  sqlite3_file_control(db.handle(), "main", SQLITE_FCNTL_RESERVE_BYTES, &size);
}

void add_checksums(Database& db) {
  sqlite3_file* const file = checked_file(db);
  if (file == nullptr || db.query("SELECT 1 FROM pragma_journal_mode WHERE journal_mode = 'wal'").next())
    return;
  if (!has_room_for_checksums(db)) {
    leave_room_for_checksums(db);
    db.execute("VACUUM");
    if (!has_room_for_checksums(db)) return;
  }
  const auto require_written = [&](int code) {
    if (code != SQLITE_OK) throw StoreError(fmt::format("{}: {}", db.file().string(), sqlite3_errstr(code)));
  };
  const auto give_trailer = [&](std::int64_t number) {
    Page page{number};
    require_written(system_io->xRead(file, page.bytes.data(), page_size, page.offset()));
    if (trailer_matches(page)) return;
    write_trailer(page);
    require_written(system_io->xWrite(file, page.bytes.data(), page_size, page.offset()));
  };

  Transaction transaction(db, Transaction::Kind::exclusive);
  // A commit, however idle, makes other connections drop the pages that they hold.
  db.execute_script(fmt::format("PRAGMA user_version = {}", db.integer("PRAGMA user_version")));
  for (std::int64_t number = db.integer("PRAGMA page_count"); number > 1; --number) give_trailer(number);
  // The first page vouches for the others, so they must be on the disk before it.
  require_written(system_io->xSync(file, SQLITE_SYNC_NORMAL));
  give_trailer(1);
  overwrite_watch(file).first = page_on_disk(file, 1);
  transaction.commit();
  sqlite3_db_release_memory(db.handle());
}

std::vector<std::int64_t> damaged_pages(Database& db) {
  const Statement pages = counting_pages(db);
  if (!has_checksums(db)) return {};
  constexpr std::int64_t lock_page = (1 << 30) / page_size + 1;  // SQLite never writes it
  sqlite3_file* const file = checked_file(db);
  std::vector<std::int64_t> damaged;
  for (std::int64_t number = 1; number <= pages.integer(0); ++number) {
    if (number != lock_page && !trailer_matches(page_on_disk(file, number))) damaged.push_back(number);
  }
  return damaged;
}

}  // namespace knudsen
