#include "db/selection.hpp"

namespace knudsen {

std::vector<RunId> measurement_runs(Database& db) {
  std::vector<RunId> runs;
  auto row = db.query("SELECT id FROM runs WHERE origin <> ? ORDER BY id", origin_name(RunOrigin::monitored));
  while (row.next()) runs.push_back(row.integer(0));
  return runs;
}

}  // namespace knudsen
