#include "db/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <cerrno>
#include <map>
#include <system_error>
#include <utility>

#include "db/integrity/checksums.hpp"

namespace knudsen {
namespace {

constexpr std::chrono::seconds default_busy_timeout{30};

[[noreturn]] void throw_sqlite_error(sqlite3* handle, std::string_view file = {}) {
  const int code = sqlite3_errcode(handle);
  const int system_code = sqlite3_system_errno(handle);
  if (const char* own = sqlite3_db_filename(handle, "main"); file.empty()) {
    file = own != nullptr && *own != '\0' ? own : "the store";
  }
  std::string message = fmt::format("{}: {}", file, sqlite3_errmsg(handle));
  if (code == SQLITE_READONLY) throw StoreReadOnly(message);
  if (code == SQLITE_BUSY)
    throw StoreBusy(message + "; another program holds it, so close that or try again");
  const bool system_failure = (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system_code != 0;
  if (system_failure) message += " (" + std::generic_category().message(system_code) + ")";
  const bool no_room = system_code == ENOSPC || system_code == EDQUOT || system_code == EFBIG;
  if (code == SQLITE_FULL || (system_failure && no_room)) throw StoreFull(message + "; free some space");
  if (code == SQLITE_NOTADB)
    throw StoreDamaged(file, "it is not a database (if it never was a knudsen store, name another file)");
  if (code == SQLITE_CORRUPT) throw StoreDamaged(file, "a page is not as it was written");
  throw StoreError(message);
}

void check_sqlite(int code, sqlite3_stmt* statement) {
  if (code != SQLITE_OK) throw_sqlite_error(sqlite3_db_handle(statement));
}

}  // namespace

StoreDamaged::StoreDamaged(const std::filesystem::path& file, std::string_view found)
    : StoreError(
          fmt::format("{0} is damaged: {1}. Go back to a backup, or copy its sound runs into a new store "
                      "with `knudsen verify --rescue NEW.db --db {0}`",
                      file.string(), found)),
      fault(found) {}

Statement::Statement(Statement&& other) noexcept
    : handle_(std::exchange(other.handle_, nullptr)), in_use_(std::exchange(other.in_use_, nullptr)) {}

Statement::~Statement() {
  if (in_use_ == nullptr) {
    sqlite3_finalize(handle_);
    return;
  }
  sqlite3_reset(handle_);
  sqlite3_clear_bindings(handle_);
  *in_use_ = false;
}

bool Statement::next() {
  const int code = sqlite3_step(handle_);
  if (code != SQLITE_ROW && code != SQLITE_DONE) throw_sqlite_error(sqlite3_db_handle(handle_));
  return code == SQLITE_ROW;
}

int Statement::columns() const { return sqlite3_column_count(handle_); }
std::string_view Statement::column_name(int column) const { return sqlite3_column_name(handle_, column); }
bool Statement::is_null(int column) const { return sqlite3_column_type(handle_, column) == SQLITE_NULL; }
std::int64_t Statement::integer(int column) const { return sqlite3_column_int64(handle_, column); }
double Statement::real(int column) const { return sqlite3_column_double(handle_, column); }

std::optional<double> Statement::optional_real(int column) const {
  return is_null(column) ? std::nullopt : std::optional(real(column));
}

std::string_view Statement::text(int column) const {
  const auto* bytes = reinterpret_cast<const char*>(sqlite3_column_text(handle_, column));
  if (bytes == nullptr) return {};
  return {bytes, static_cast<std::size_t>(sqlite3_column_bytes(handle_, column))};
}

void Statement::bind_column(int position, const Statement& row, int column) {
  check_sqlite(sqlite3_bind_value(handle_, position, sqlite3_column_value(row.handle_, column)), handle_);
}

void Statement::bind_integer(int position, std::int64_t value) {
  check_sqlite(sqlite3_bind_int64(handle_, position, value), handle_);
}

void Statement::bind_real(int position, double value) {
  check_sqlite(sqlite3_bind_double(handle_, position, value), handle_);
}

void Statement::bind_text(int position, std::string_view value) {
  // A null pointer, which an empty view may have, would bind NULL.
  const char* bytes = value.empty() ? "" : value.data();
  // NOLINTNEXTLINE(performance-no-int-to-ptr): SQLITE_TRANSIENT is such a cast
  check_sqlite(sqlite3_bind_text64(handle_, position, bytes, value.size(), SQLITE_TRANSIENT, SQLITE_UTF8),
               handle_);
}

struct Database::Connection {
  struct Prepared {
    sqlite3_stmt* handle;
    bool in_use;
  };

  std::filesystem::path file;
  sqlite3* handle = nullptr;
  std::map<std::string, Prepared, std::less<>> prepared;

  ~Connection() {
    for (const auto& [sql, statement] : prepared) sqlite3_finalize(statement.handle);
    sqlite3_close_v2(handle);
  }
};

Database::Database() : connection_(std::make_unique<Connection>()) {}

Database::Database(const std::filesystem::path& file, Access access) : Database() {
  connection_->file = file;
  // An absolute path is never taken for ":memory:" or a URI.
  const auto path = std::filesystem::absolute(file);
  const int flags = (access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) |
                    SQLITE_OPEN_NOMUTEX | (access == Access::create ? SQLITE_OPEN_CREATE : 0);
  if (sqlite3_open_v2(path.c_str(), &connection_->handle, flags, checking_file_layer()) != SQLITE_OK) {
    throw_sqlite_error(connection_->handle, file.native());
  }
  set_busy_timeout(default_busy_timeout);
}

Database Database::temporary() {
  Database db;
  if (sqlite3_open("", &db.connection_->handle) != SQLITE_OK) throw_sqlite_error(db.handle());
  return db;
}

Database::Database(Database&&) noexcept = default;
Database& Database::operator=(Database&&) noexcept = default;
Database::~Database() = default;

Statement Database::prepare(std::string_view sql) {
  auto cached = connection_->prepared.find(sql);
  if (cached == connection_->prepared.end() || cached->second.in_use) {
    sqlite3_stmt* compiled = nullptr;
    if (sqlite3_prepare_v2(connection_->handle, sql.data(), static_cast<int>(sql.size()), &compiled,
                           nullptr) != SQLITE_OK) {
      throw_sqlite_error(connection_->handle);
    }
    if (cached != connection_->prepared.end()) return {compiled, nullptr};
    cached = connection_->prepared.emplace(sql, Connection::Prepared{compiled, false}).first;
  }
  cached->second.in_use = true;
  return {cached->second.handle, &cached->second.in_use};
}

void Database::execute_script(const std::string& sql) {
  if (sqlite3_exec(connection_->handle, sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
    throw_sqlite_error(connection_->handle);
  }
}

Database Database::temporary_copy() {
  Database copy = temporary();
  copy.connection_->file = file();
  sqlite3_backup* const backup = sqlite3_backup_init(copy.handle(), "main", handle(), "main");
  if (backup == nullptr) throw_sqlite_error(copy.handle(), file().native());
  sqlite3_backup_step(backup, -1);
  if (sqlite3_backup_finish(backup) != SQLITE_OK) throw_sqlite_error(copy.handle(), file().native());
  return copy;
}

std::int64_t Database::last_insert_id() const { return sqlite3_last_insert_rowid(connection_->handle); }
std::int64_t Database::changed_rows() const { return sqlite3_changes(connection_->handle); }
bool Database::in_transaction() const { return sqlite3_get_autocommit(connection_->handle) == 0; }
const std::filesystem::path& Database::file() const { return connection_->file; }

sqlite3* Database::handle() { return connection_->handle; }

bool Database::has_moved() const {
  int moved = 0;
  sqlite3_file_control(connection_->handle, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved != 0;
}

void Database::set_busy_timeout(std::chrono::milliseconds timeout) {
  sqlite3_busy_timeout(connection_->handle, static_cast<int>(timeout.count()));
}

Transaction::Transaction(Database& db, Kind kind) : db_(db), open_(!db.in_transaction()) {
  // A writer takes its lock at once: upgrading a read lock later can fail without waiting.
  if (!open_) return;
  db_.execute(kind == Kind::read ? "BEGIN" : kind == Kind::write ? "BEGIN IMMEDIATE" : "BEGIN EXCLUSIVE");
}

Transaction::~Transaction() {
  if (!open_ || !db_.in_transaction()) return;
  try {
    db_.execute("ROLLBACK");
  } catch (const StoreError&) {
    // The journal stays behind, and the next connection rolls it back.
  }
}

void Transaction::commit() {
  if (open_) db_.execute("COMMIT");
  open_ = false;
}

}  // namespace knudsen
