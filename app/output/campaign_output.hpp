// What run and resume print.
#pragma once

#include "app/cli/command.hpp"
#include "base/json.hpp"
#include "daq/campaign/campaign.hpp"
#include "daq/campaign/preview.hpp"

namespace knudsen {

Json dry_run_json(const Preview& preview);
/// Its points, time and gas, a line each.
std::vector<std::string> dry_run_totals(const Preview& preview);
void print_preview(const Preview& preview, const Arguments& arguments);

/// --notify, for the commands that call attend_campaign.
Option notify_option();

/// Runs the campaign with the terminal attached, prints its result, and throws its failure if it had one.
int attend_campaign(const Arguments& arguments,
                    const std::function<CampaignResult(const CampaignObserver&)>& campaign);

}  // namespace knudsen
