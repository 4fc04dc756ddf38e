#include "app/cli/store_access.hpp"

#include "db/spool/recover.hpp"

namespace knudsen {

Database open_notebook(const std::filesystem::path& store, IfMissing if_missing) {
  Database db = open_store(store, if_missing);
  recover(db);
  return db;
}

Database open_notebook(const Arguments& arguments, IfMissing if_missing) {
  return open_notebook(arguments.store(), if_missing);
}

void correct_stale_status(const Database& db, Run& run) {
  if (run.status == RunStatus::running && !is_live(db.file())) run.status = RunStatus::interrupted;
}

std::vector<RunSummary> notebook_summaries(const std::filesystem::path& store) {
  std::error_code unreadable;
  if (!std::filesystem::exists(store, unreadable) && !unreadable) return {};
  Database db = open_notebook(store);
  auto summaries = summarise_runs(db);
  for (auto& summary : summaries) correct_stale_status(db, summary.run);
  return summaries;
}

}  // namespace knudsen
