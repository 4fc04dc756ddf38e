// After the last sample: the fits and the mixing comparison.
#pragma once

#include "daq/campaign/campaign.hpp"

namespace knudsen {

/// Whether one of the campaign's complete runs has no stored fit.
bool lacks_fits(Database& db, std::int64_t campaign);

/// Fills in the result's runs.
void list_campaign(Database& db, std::int64_t campaign, CampaignResult& result);

/// Does that, and keeps a fit for each complete run that has none.
/// A stop signal ends the fitting early. `warn` hears of runs that cannot be fitted.
void conclude_campaign(Database& db, std::int64_t campaign, CampaignResult& result,
                       const std::function<void(const std::string&)>& warn);

}  // namespace knudsen
