#include "app/cli/store_access.hpp"

#include <fmt/format.h>

#include "app/output/output.hpp"
#include "db/spool/recover.hpp"

namespace knudsen {

Database open_notebook(const std::filesystem::path& store, IfMissing if_missing) {
  if (if_missing == IfMissing::create) warn_if_emptied(store);
  Database db = open_store(store, if_missing);
  recover(db);
  return db;
}

Database open_notebook(const Arguments& arguments, IfMissing if_missing) {
  return open_notebook(arguments.store(), if_missing);
}

Database open_notebook_without_samples(const std::filesystem::path& store) {
  Database db = open_store(store, IfMissing::fail, StoreUse::no_samples);
  recover(db);
  return db;
}

void warn_if_emptied(const std::filesystem::path& store) {
  if (!is_emptied(store)) return;
  print_warning(store.string() +
                " is empty, and becomes a new store; if it held runs, they are only in your backups");
}

std::filesystem::path new_store_file(std::filesystem::path file, const std::filesystem::path& usual) {
  std::error_code unreadable;
  if (std::filesystem::is_directory(file, unreadable)) file /= usual.filename();
  if (std::filesystem::exists(std::filesystem::symlink_status(file, unreadable))) {
    throw InputError(
        fmt::format("{} exists already, and a copy replaces nothing; name another file", file.string()));
  }
  if (file.empty() ||
      !std::filesystem::is_directory(std::filesystem::absolute(file).parent_path(), unreadable)) {
    throw InputError(fmt::format("cannot write \"{}\": there is no such folder", file.string()));
  }
  return file;
}

void correct_stale_status(const Database& db, Run& run) {
  if (run.status == RunStatus::running && !is_live(db.file())) run.status = RunStatus::interrupted;
}

std::vector<RunSummary> notebook_summaries(const std::filesystem::path& store) {
  std::error_code unreadable;
  if (!std::filesystem::exists(store, unreadable) && !unreadable) return {};
  Database db = open_notebook_without_samples(store);
  auto summaries = summarise_runs(db);
  for (auto& summary : summaries) correct_stale_status(db, summary.run);
  return summaries;
}

}  // namespace knudsen
