// The commands that send a request to the live run.
#include "app/cli/command.hpp"
#include "app/console/campaign_console.hpp"
#include "app/output/output.hpp"
#include "daq/campaign/steering.hpp"
#include "daq/safety/gas_warning.hpp"

namespace knudsen {
namespace {

void print_steered(const Arguments& arguments, const std::optional<LiveStatus>& status,
                   bool gas_unconfirmed) {
  if (!arguments.json()) return print_line(status ? progress_line(*status) : "The run has ended.");
  Json object = status ? live_status_json(*status) : Json{{"state", "ended"}};
  object["gas_unconfirmed"] = gas_unconfirmed;
  print_json(object);
}

int steer_campaign(const Arguments& arguments, Request request) {
  const auto [status, unsafe] = steer_live_run(arguments.store(), request);
  const bool warned = gas_warning(arguments.store()).has_value();
  print_steered(arguments, status, unsafe || warned);
  if (request == Request::abort && unsafe && !warned)
    print_warning("GAS MAY STILL BE FLOWING: the run has not shut it off yet");
  return unsafe ? 3 : 0;
}

}  // namespace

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
