// The commands that send a request to the live run.
#include "app/cli/command.hpp"
#include "app/output/campaign_output.hpp"

namespace knudsen {

std::vector<Command> steering_commands() {
  const auto steering = [](const std::string& name, Request request, const std::string& summary) -> Command {
    return {name,    Group::campaign,
            summary, "knudsen " + name + " --db lab.db",
            {},      [request](const Arguments& arguments) { return steer_campaign(arguments, request); }};
  };
  return {steering("pause", Request::pause, "Pause the live run, with the gas off"),
          steering("continue", Request::proceed, "Let a paused run go on; its step settles again"),
          steering("accept", Request::accept, "Have the live run take its point at the present pressure"),
          steering("abort", Request::abort, "Stop the live run and shut off the gas")};
}

}  // namespace knudsen
