#include "db/integrity/backup.hpp"

#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "db/integrity/verify.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {
namespace {

std::filesystem::path backup_destination(const Arguments& arguments) {
  if (arguments.has("FILE") && arguments.has("--out")) throw InputError("give FILE or --out, not both");
  const auto named = arguments.has("FILE") ? arguments.text("FILE") : arguments.text("--out");
  const auto dated = dated_store_name(arguments.store());
  return new_store_file(named.value_or(dated), dated);
}

int back_up_store(const Arguments& arguments) {
  const auto file = backup_destination(arguments);
  Database db = open_notebook(arguments);
  if (const auto faults = store_faults(db); !faults.empty())
    throw StoreDamaged(db.file(), join(faults, "; "));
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
          "Verify the store and make a consistent copy, even during a run",
          "knudsen backup copy.db",
          {{"FILE", "", "a new file, or a folder for one; by default a dated name beside the store"},
           {"--out", "FILE", "the same, as a flag"}},
          back_up_store};
}

}  // namespace knudsen
