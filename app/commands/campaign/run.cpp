#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/campaign_output.hpp"
#include "base/encoding.hpp"
#include "daq/rig/checked_rig.hpp"

namespace knudsen {
namespace {

int run_plan(const Arguments& arguments) {
  const std::string plan_file = arguments.text("PLAN").value_or("");
  const std::string rig_file = arguments.text("--rig").value_or("");
  if (arguments.has("--dry-run")) {
    const Plan plan = load_plan(plan_file);
    print_preview(preview_campaign(plan, load_checked_rig(rig_file)), arguments);
    return 0;
  }
  const CampaignFiles files{read_text_file(plan_file), read_text_file(rig_file), plan_file, rig_file};
  warn_if_emptied(arguments.store());
  return attend_campaign(arguments, [&](const CampaignObserver& observer) {
    return run_campaign(files, arguments.store(), observer);
  });
}

}  // namespace

Command run_command() {
  return {"run",
          Group::campaign,
          "Measure every composition and pressure of a plan, then fit",
          "knudsen run plan.toml --rig rig.toml --dry-run\nknudsen run plan.toml --rig rig.toml",
          {{"PLAN", "", "the plan file", true},
           {"--rig", "FILE", "the rig file", true},
           {"--dry-run", "", "list the steps, the time and the gas; move nothing"},
           notify_option()},
          run_plan};
}

}  // namespace knudsen
