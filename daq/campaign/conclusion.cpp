#include "daq/campaign/conclusion.hpp"

#include <algorithm>

#include "analysis/refit/fit_record.hpp"
#include "base/error.hpp"
#include "daq/safety/stop_signals.hpp"
#include "db/campaigns.hpp"
#include "db/fits.hpp"

namespace knudsen {
namespace {

/// A fit that someone made before the run had all its points does not count.
bool lacks_fit(Database& db, const Run& run) {
  if (run.status != RunStatus::complete || run.void_reason) return false;
  const auto fit = latest_fit(db, run.id);
  return !fit || fit->reduction != run.reduction;
}

std::optional<Comparison> concluding_comparison(Database& db, const std::vector<RunFit>& fits) {
  if (std::none_of(fits.begin(), fits.end(), [](const RunFit& fit) { return fit.run.gas.size() > 1; })) {
    return std::nullopt;
  }
  std::vector<RunId> runs;
  runs.reserve(fits.size());
  for (const RunFit& fit : fits) runs.push_back(fit.run.id);
  try {
    return compare_runs(db, runs, {.model_bias = false});
  } catch (const InputError&) {
    return std::nullopt;  // too few compositions to tell each gas's α
  }
}

}  // namespace

bool lacks_fits(Database& db, std::int64_t campaign) {
  const auto runs = campaign_runs(db, campaign);
  return std::any_of(runs.begin(), runs.end(), [&](RunId run) { return lacks_fit(db, load_run(db, run)); });
}

void list_campaign(Database& db, std::int64_t campaign, CampaignResult& result) {
  result.runs = campaign_runs(db, campaign);
  for (const RunId run : result.runs) result.states.push_back(load_run(db, run));
}

void conclude_campaign(Database& db, std::int64_t campaign, CampaignResult& result,
                       const std::function<void(const std::string&)>& warn) {
  list_campaign(db, campaign, result);
  const auto attempt = [&](const auto& action) {
    throw_if_stopped();
    if (const std::string failure = failure_of(action); !failure.empty()) warn(failure);
  };
  PureGases pure;
  std::vector<FitTask> tasks;
  for (const Run& run : result.states) {
    if (run.status != RunStatus::complete || run.void_reason) continue;
    attempt([&] { pure.add(tasks.emplace_back(load_task(db, run.id))); });
  }
  for (FitTask& task : tasks) {
    attempt([&] {
      const bool keep = lacks_fit(db, task.run);
      RunFit& fit = result.fits.emplace_back(fit_run(std::move(task), pure));
      if (keep) keep_fits(db, {&fit, 1});
    });
  }
  if (result.fits.empty()) throw std::runtime_error("no run of the campaign could be fitted");
  result.mixing = concluding_comparison(db, result.fits);
}

}  // namespace knudsen
