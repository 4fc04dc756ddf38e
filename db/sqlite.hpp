// SQLite with RAII. Only sqlite.cpp and integrity/checksums.cpp include sqlite3.h.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

struct sqlite3;
struct sqlite3_stmt;

namespace knudsen {

struct StoreError : std::runtime_error {
  using std::runtime_error::runtime_error;
};
/// Another process held its lock for longer than the busy timeout.
struct StoreBusy : StoreError {
  using StoreError::StoreError;
};
struct StoreDamaged : StoreError {
  /// The message gives the cure. `found` is a short clause.
  StoreDamaged(const std::filesystem::path& file, std::string_view found);
  std::string fault;
};
struct StoreReadOnly : StoreError {
  using StoreError::StoreError;
};
struct StoreFull : StoreError {
  using StoreError::StoreError;
};

/// A query under way. It holds its read lock until next() gives false or it is destroyed.
class Statement {
 public:
  Statement(const Statement&) = delete;
  Statement& operator=(const Statement&) = delete;
  Statement(Statement&& other) noexcept;
  Statement& operator=(Statement&&) = delete;
  ~Statement();

  /// For a number of values that is known only at run time. Positions count from 1.
  template <typename T>
  void bind(int position, const T& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) bind(position, *value);
    } else if constexpr (std::is_floating_point_v<T>) {
      bind_real(position, value);
    } else if constexpr (std::is_integral_v<T>) {
      bind_integer(position, static_cast<std::int64_t>(value));
    } else {
      bind_text(position, value);
    }
  }

  /// A column of another query's present row, of whatever type it is.
  void bind_column(int position, const Statement& row, int column);

  /// Steps to the next row.
  bool next();

  [[nodiscard]] int columns() const;
  [[nodiscard]] std::string_view column_name(int column) const;
  [[nodiscard]] bool is_null(int column) const;
  [[nodiscard]] std::int64_t integer(int column) const;
  [[nodiscard]] double real(int column) const;
  [[nodiscard]] std::optional<double> optional_real(int column) const;
  /// Valid until the next step. NULL reads as empty.
  [[nodiscard]] std::string_view text(int column) const;

 private:
  friend class Database;
  Statement(sqlite3_stmt* handle, bool* in_use) : handle_(handle), in_use_(in_use) {}

  void bind_integer(int position, std::int64_t value);
  void bind_real(int position, double value);
  void bind_text(int position, std::string_view value);

  sqlite3_stmt* handle_;
  bool* in_use_;  // the cache's mark; null for a statement of its own
};

/// One connection, for one thread at a time. Prepared statements are cached by their text.
class Database {
 public:
  enum class Access { read, write, create };

  Database(const std::filesystem::path& file, Access access);
  /// Empty, in a file that goes with the connection.
  static Database temporary();
  Database(Database&&) noexcept;
  Database& operator=(Database&&) noexcept;
  ~Database();

  /// Values are bound to the ? marks; an empty optional is NULL.
  template <typename... Values>
  Statement query(std::string_view sql, const Values&... values) {
    Statement statement = prepare(sql);
    [[maybe_unused]] int position = 0;
    (statement.bind(++position, values), ...);
    return statement;
  }

  template <typename... Values>
  void execute(std::string_view sql, const Values&... values) {
    query(sql, values...).next();
  }

  /// The first column of the first row; 0 without a row.
  template <typename... Values>
  std::int64_t integer(std::string_view sql, const Values&... values) {
    Statement row = query(sql, values...);
    return row.next() ? row.integer(0) : 0;
  }

  /// Several statements, without values.
  void execute_script(const std::string& sql);

  /// All its contents in a file that goes with the connection. It answers to this one's name.
  [[nodiscard]] Database temporary_copy();

  [[nodiscard]] std::int64_t last_insert_id() const;
  [[nodiscard]] std::int64_t changed_rows() const;  // by the last statement
  [[nodiscard]] bool in_transaction() const;
  [[nodiscard]] const std::filesystem::path& file() const;
  /// Whether its name no longer leads to the file that was opened.
  [[nodiscard]] bool has_moved() const;
  [[nodiscard]] sqlite3* handle();
  void set_busy_timeout(std::chrono::milliseconds timeout);

 private:
  Database();
  Statement prepare(std::string_view sql);

  struct Connection;
  std::unique_ptr<Connection> connection_;
};

/// Rolls back unless committed. Inside another transaction it joins that one.
class Transaction {
 public:
  enum class Kind { read, write, exclusive };  // the last keeps readers out too

  explicit Transaction(Database& db, Kind kind = Kind::write);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  void commit();

 private:
  Database& db_;
  bool open_;
};

}  // namespace knudsen
