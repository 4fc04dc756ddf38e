// A campaign ties together the runs of one plan, so that it can be resumed.
#pragma once

#include "db/notebook.hpp"

namespace knudsen {

using CampaignId = std::int64_t;

CampaignId insert_campaign(Database& db, std::string_view plan, std::string_view rig_path);
std::string campaign_rig_path(Database& db, CampaignId campaign);
/// In order of position.
std::vector<RunId> campaign_runs(Database& db, CampaignId campaign);
std::optional<RunId> find_campaign_run(Database& db, CampaignId campaign, int position);
/// The run of any campaign that is running, or else that ended last.
std::optional<RunId> latest_campaign_run(Database& db);

std::vector<RunId> running_runs(Database& db);
double seconds_since_start(Database& db, RunId run);
/// With the same time, kind and message.
bool has_event(Database& db, RunId run, const Event& event);

}  // namespace knudsen
