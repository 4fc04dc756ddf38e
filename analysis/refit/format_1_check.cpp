#include "analysis/refit/format_1_check.hpp"

#include <fmt/format.h>

#include "analysis/refit/fit_record.hpp"
#include "db/format_1_fits.hpp"

namespace knudsen {

std::optional<std::string> format_1_doubt(Database& db, const Run& run) {
  const auto earlier = last_format_1_fit(db, run.id);
  // A fit made before the run ended had other data.
  if (!earlier || run.status == RunStatus::running || earlier->utc < run.ended) return std::nullopt;
  double alpha = earlier->alpha;
  failure_of([&] {  // a run that cannot be fitted gives no number to doubt
    FitTask task = recorded_task(db, run, *earlier);
    task.request = {.options = task.request.options, .model_bias = false};
    std::vector<Point> points = run_points(db, run, task.setup).points;
    for (std::size_t i = 0; i < std::min(points.size(), task.points.points.size()); ++i) {
      points[i].excluded = task.points.points[i].excluded;
    }
    task.points.points = std::move(points);
    alpha = fit_run(std::move(task)).fit.alpha;
  });
  if (repeats_alpha(*earlier, alpha)) return std::nullopt;
  return fmt::format(
      "not repeated: fit {} gave α = {:.9g} with knudsen {}, and the same data now give {:.9g}. The store "
      "had no checksums then, so the run may be damaged; compare it with a backup",
      earlier->id, earlier->alpha, earlier->version, alpha);
}

}  // namespace knudsen
