#include "analysis/compare/latest_fits.hpp"

#include <algorithm>

#include "analysis/compare/choices.hpp"
#include "analysis/refit/fit_record.hpp"

namespace knudsen {

LatestFits repeat_latest_fits(Database& db, std::span<const RunId> runs, std::optional<Model> model) {
  LatestFits latest;
  std::vector<FitTask> tasks;
  std::vector<RunRequest> requests;
  std::set<RunId> seen;
  for (const RunId id : runs) {
    if (!seen.insert(id).second) continue;  // or it would count as its own repeat
    const Run run = load_run(db, id);       // a run that does not exist is the user's slip, not a warning
    const std::string failure = failure_of([&] {
      FitRequest request = latest_request(db, run);
      request.budget = true;
      request.options.model = model.value_or(request.options.model);
      tasks.push_back(load_task(db, id, request));
      requests.push_back({run, request});
    });
    if (!failure.empty()) latest.warnings.push_back("left out: " + failure);
  }
  latest.fits = fit_together(std::move(tasks), &latest.warnings);
  std::erase_if(requests, [&](const RunRequest& one) {
    return std::ranges::none_of(latest.fits, [&](const RunFit& fit) { return fit.run.id == one.run.id; });
  });
  const std::vector<std::string> choices = different_choices(requests, latest.unlike);
  latest.warnings.insert(latest.warnings.begin(), choices.begin(), choices.end());
  return latest;
}

}  // namespace knudsen
