#include "db/run_summary.hpp"

namespace knudsen {

std::vector<RunSummary> summarise_runs(Database& db) {
  const Transaction one_view(db, Transaction::Kind::read);
  std::vector<RunSummary> summaries;
  auto row = db.query(
      "SELECT reductions.points, fits.id, model, alpha, u_alpha FROM runs "
      "LEFT JOIN reductions ON reductions.id = runs.reduction "
      "LEFT JOIN fits ON fits.id = (SELECT max(id) FROM fits WHERE run = runs.id) ORDER BY runs.id");
  for (auto& run : load_runs(db)) {
    row.next();
    summaries.push_back({std::move(run), row.integer(0)});
    if (!row.is_null(1))
      summaries.back().fit = {row.integer(1), std::string(row.text(2)), row.real(3), row.real(4)};
  }
  return summaries;
}

}  // namespace knudsen
