#include "db/fits.hpp"

#include <fmt/format.h>

#include "base/clock.hpp"
#include "base/error.hpp"
#include "base/version.hpp"

namespace knudsen {
namespace {

// The residuals are kept for the views alone, and would swamp whatever shows a fit's result.
constexpr std::string_view select_fits =
    "SELECT id, run, reduction, utc, version, model, alpha, u_alpha, u_total, points, options, "
    "json_remove(result, '$.point_residuals') FROM fits ";

StoredFit fit_from_row(const Statement& row) {
  return {.id = row.integer(0),
          .run = row.integer(1),
          .reduction = row.integer(2),
          .utc = std::string(row.text(3)),
          .version = std::string(row.text(4)),
          .model = std::string(row.text(5)),
          .alpha = row.real(6),
          .u_alpha = row.real(7),
          .u_total = row.optional_real(8),
          .points = static_cast<int>(row.integer(9)),
          .options = std::string(row.text(10)),
          .result = std::string(row.text(11))};
}

}  // namespace

std::int64_t add_fit(Database& db, const StoredFit& fit) {
  db.execute("INSERT INTO fits VALUES (NULL,?,?,?,?,?,?,?,?,?,?,?)", fit.run, fit.reduction,
             fit.utc.empty() ? utc_now() : fit.utc, program_version(), fit.model, fit.alpha, fit.u_alpha,
             fit.u_total, fit.points, fit.options, fit.result);
  return db.last_insert_id();
}

std::vector<StoredFit> load_fits(Database& db, RunId run) {
  std::vector<StoredFit> fits;
  for (auto row = db.query(std::string(select_fits) + "WHERE run = ? ORDER BY id", run); row.next();) {
    fits.push_back(fit_from_row(row));
  }
  return fits;
}

std::optional<StoredFit> latest_fit(Database& db, RunId run) {
  auto row = db.query(std::string(select_fits) + "WHERE run = ? ORDER BY id DESC LIMIT 1", run);
  return row.next() ? std::optional(fit_from_row(row)) : std::nullopt;
}

StoredFit load_fit(Database& db, std::int64_t fit) {
  auto row = db.query(std::string(select_fits) + "WHERE id = ?", fit);
  if (!row.next()) {
    throw InputError(
        fmt::format("{} has no fit {}; `knudsen show RUN` lists a run's fits", db.file().string(), fit));
  }
  return fit_from_row(row);
}

}  // namespace knudsen
