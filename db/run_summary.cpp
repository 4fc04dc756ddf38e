#include "db/run_summary.hpp"

#include "model/setup/setup.hpp"

namespace knudsen {

std::vector<RunSummary> summarise_runs(Database& db) {
  const Transaction one_view(db, Transaction::Kind::read);
  std::vector<RunSummary> summaries;
  auto row = db.query(
      "SELECT reductions.points, fits.id, model, alpha, u_alpha, "
      "(SELECT avg(t_hot) FROM points WHERE reduction = runs.reduction) FROM runs "
      "LEFT JOIN reductions ON reductions.id = runs.reduction "
      "LEFT JOIN fits ON fits.id = (SELECT max(id) FROM fits WHERE run = runs.id) ORDER BY runs.id");
  for (auto& run : load_runs(db)) {
    row.next();
    const std::size_t amendments = run.amendments.size();
    summaries.push_back({as_amended(std::move(run)), row.integer(0), row.optional_real(5), amendments});
    if (!row.is_null(1))
      summaries.back().fit = {row.integer(1), std::string(row.text(2)), row.real(3), row.real(4)};
  }
  return summaries;
}

}  // namespace knudsen
