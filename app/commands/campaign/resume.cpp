#include "app/cli/command.hpp"
#include "app/output/campaign_output.hpp"

namespace knudsen {
namespace {

int resume_run(const Arguments& arguments) {
  const RunId run = arguments.integer("RUN").value_or(0);
  return attend_campaign(arguments, [&](const CampaignObserver& observer) {
    return resume_campaign(run, arguments.text("--rig"), arguments.store(), observer);
  });
}

}  // namespace

Command resume_command() {
  return {"resume",
          Group::campaign,
          "Carry on with a run that stopped, and with the rest of its plan",
          "knudsen resume 7",
          {{"RUN", "", "the run, or any other of its campaign", true},
           {"--rig", "FILE", "the rig file, if not the one that the campaign began with"},
           notify_option()},
          resume_run};
}

}  // namespace knudsen
