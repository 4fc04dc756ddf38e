#include "app/cli/command.hpp"
#include "app/output/campaign_output.hpp"

namespace knudsen {

Command accept_command() {
  return {"accept",
          Group::campaign,
          "Have the live run take its point at the present pressure",
          "knudsen accept --db lab.db",
          {},
          [](const Arguments& arguments) { return steer_campaign(arguments, Request::accept); }};
}

}  // namespace knudsen
