#include <fmt/core.h>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/clock.hpp"
#include "db/campaigns.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {
namespace {

// knudsen-20260301T183000Z.db
std::filesystem::path dated_backup_name(std::filesystem::path store) {
  std::string stamp = utc_now();
  std::erase_if(stamp, [](char c) { return c == '-' || c == ':'; });
  return store.replace_filename(store.stem().string() + "-" + stamp + store.extension().string());
}

std::filesystem::path backup_destination(const Arguments& arguments) {
  if (arguments.has("FILE") && arguments.has("--out")) throw InputError("give FILE or --out, not both");
  const auto named = arguments.has("FILE") ? arguments.text("FILE") : arguments.text("--out");
  const auto dated = dated_backup_name(arguments.store());
  std::filesystem::path file = named.value_or(dated);
  std::error_code unreadable;
  if (std::filesystem::is_directory(file, unreadable)) file /= dated.filename();
  if (std::filesystem::exists(std::filesystem::symlink_status(file, unreadable))) {
    throw InputError(
        fmt::format("{} exists already, and a backup replaces nothing; name another file", file.string()));
  }
  if (file.empty() ||
      !std::filesystem::is_directory(std::filesystem::absolute(file).parent_path(), unreadable)) {
    throw InputError(fmt::format("cannot write \"{}\": there is no such folder", file.string()));
  }
  return file;
}

int back_up_store(const Arguments& arguments) {
  const auto file = backup_destination(arguments);
  Database db = open_notebook(arguments);
  std::error_code unreadable;
  if (std::filesystem::exists(LiveFolder(db.file()).spool, unreadable)) {
    print_warning("the latest samples wait in a spool, and are not in this copy");
  }
  back_up(db, file);
  const auto bytes = std::filesystem::file_size(file);
  if (arguments.json()) {
    print_json({{"file", file.string()}, {"bytes", bytes}});
  } else {
    print_line(fmt::format("Wrote {} ({} bytes)", file.string(), bytes));
  }
  return 0;
}

}  // namespace

Command backup_command() {
  return {"backup",
          Group::notebook,
          "Make a consistent copy of the store, even during a run",
          "knudsen backup copy.db",
          {{"FILE", "", "a new file, or a folder for one; by default a dated name beside the store"},
           {"--out", "FILE", "the same, as a flag"}},
          back_up_store};
}

}  // namespace knudsen
