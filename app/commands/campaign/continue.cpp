#include "app/cli/command.hpp"
#include "app/output/campaign_output.hpp"

namespace knudsen {

Command continue_command() {
  return {"continue",
          Group::campaign,
          "Let a paused run go on; its step settles again",
          "knudsen continue --db lab.db",
          {},
          [](const Arguments& arguments) { return steer_campaign(arguments, Request::proceed); }};
}

}  // namespace knudsen
