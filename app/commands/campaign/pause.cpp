#include "app/cli/command.hpp"
#include "app/output/campaign_output.hpp"

namespace knudsen {

Command pause_command() {
  return {"pause",
          Group::campaign,
          "Pause the live run, with the gas off",
          "knudsen pause --db lab.db",
          {},
          [](const Arguments& arguments) { return steer_campaign(arguments, Request::pause); }};
}

}  // namespace knudsen
