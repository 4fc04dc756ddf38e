#include "app/cli/command.hpp"
#include "app/output/campaign_output.hpp"

namespace knudsen {

Command abort_command() {
  return {"abort",
          Group::campaign,
          "Stop the live run and shut off the gas",
          "knudsen abort --db lab.db",
          {},
          [](const Arguments& arguments) { return steer_campaign(arguments, Request::abort); }};
}

}  // namespace knudsen
