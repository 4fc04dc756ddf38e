#include "daq/campaign/conclusion.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "daq/safety/safety.hpp"
#include "db/campaigns.hpp"
#include "db/fits.hpp"

namespace knudsen {
namespace {

RunFit concluding_fit(Database& db, const PureGases& pure, RunInput input) {
  RunFit fit = pure.fit(std::move(input));
  if (load_fits(db, fit.run.id).empty()) keep_fit(db, fit, {});
  return fit;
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
  return std::any_of(runs.begin(), runs.end(), [&](RunId run) {
    return load_run(db, run).status == RunStatus::complete && load_fits(db, run).empty();
  });
}

void list_campaign(Database& db, std::int64_t campaign, CampaignResult& result) {
  result.runs = campaign_runs(db, campaign);
  for (const RunId run : result.runs) result.states.push_back(load_run(db, run));
}

void conclude_campaign(Database& db, std::int64_t campaign, CampaignResult& result,
                       const std::function<void(const std::string&)>& warn) {
  list_campaign(db, campaign, result);
  const auto attempt = [&](const auto& action) {
    if (const auto reason = stop_reason()) throw Interrupted("stopped by " + *reason);
    try {
      action();
    } catch (const InputError& error) {
      warn(error.what());
    } catch (const FitError& error) {
      warn(error.what());
    }
  };
  PureGases pure(FitRequest{});
  std::vector<RunInput> inputs;
  for (const Run& run : result.states) {
    if (run.status == RunStatus::complete)
      attempt([&] { pure.add(inputs.emplace_back(load_input(db, run.id, {}))); });
  }
  for (RunInput& input : inputs)
    attempt([&] { result.fits.push_back(concluding_fit(db, pure, std::move(input))); });
  if (result.fits.empty()) throw std::runtime_error("no run of the campaign could be fitted");
  result.mixing = concluding_comparison(db, result.fits);
}

}  // namespace knudsen
