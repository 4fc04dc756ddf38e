#include "db/integrity/backup.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include "base/clock.hpp"
#include "db/integrity/checksums.hpp"
#include "db/spool/side_file.hpp"

namespace knudsen {

void back_up(Database& db, const std::filesystem::path& copy) {
  // Absolute, so that SQLite cannot take the name for a URI.
  const std::string partial = fmt::format("{}.{}.part", std::filesystem::absolute(copy).string(), ::getpid());
  try {
    const std::int64_t query_only = db.integer("PRAGMA query_only");  // which forbids even this
    db.execute_script("PRAGMA query_only = OFF");
    db.execute("VACUUM INTO ?", partial);
    db.execute_script(fmt::format("PRAGMA query_only = {}", query_only));
    {
      Database written(partial, Database::Access::write);
      add_checksums(written);
    }
    SideFile(partial, O_RDWR).sync();
    std::filesystem::rename(partial, copy);
    sync_folder_of(partial);
  } catch (...) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    std::filesystem::remove(partial + "-journal", ignored);
    throw;
  }
}

std::filesystem::path dated_store_name(std::filesystem::path store, std::string_view label) {
  std::string stamp = utc_now();
  std::erase_if(stamp, [](char c) { return c == '-' || c == ':'; });
  return store.replace_filename(
      fmt::format("{}-{}{}{}", store.stem().string(), label, stamp, store.extension().string()));
}

}  // namespace knudsen
