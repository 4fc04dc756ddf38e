// Looks after a store that a run records into, which someone may move, delete or overwrite meanwhile.
#pragma once

#include <span>

#include "db/spool/record.hpp"

namespace knudsen {

/// It keeps a spare copy in a temporary file, since nothing else outlasts the overwriting of the store.
class StoreWatch {
 public:
  /// What has become of the store, as in "was moved or deleted"; empty while its name leads to the file that
  /// holds `current` as it was last written. Throws StoreBusy if that cannot be told now.
  std::string accident(Database& db, const Run& current, std::chrono::milliseconds busy_timeout);

  /// Call it after each commit, with the run that the records have led to.
  void follow(std::span<const Record> records, const Run& current);
  /// Gives its room back, for good.
  void drop_spare();

  /// After an accident: all that was written to `db`, in a new store beside it or else in the folder for
  /// temporary files. Nothing if that cannot be done.
  std::optional<std::filesystem::path> save(Database& db);

 private:
  void make_spare(Database& db, const Run& current);

  std::optional<Database> spare_;
  Run spare_run_;
  bool wants_spare_ = true;
};

}  // namespace knudsen
