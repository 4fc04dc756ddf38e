// The commands that send a request to the live run.
#include <thread>

#include "app/cli/command.hpp"
#include "app/console/campaign_console.hpp"
#include "app/output/output.hpp"
#include "daq/safety/gas_warning.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {
namespace {

/// Returns once the gas is off and the ports are free, or that is past hoping for. Gives why no run answered.
std::exception_ptr abort_and_wait(const std::filesystem::path& store) {
  try {
    send_request(store, Request::abort);
  } catch (const std::runtime_error&) {
    if (is_live(store)) await_shut_off(store);  // its guard may yet end it
    return std::current_exception();
  }
  for (int look = 0; look < 600 && is_live(store); ++look)
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  await_shut_off(store);  // if the run hung, its guard does it
  return nullptr;
}

void print_steered(const Arguments& arguments, const std::optional<LiveStatus>& status,
                   bool gas_unconfirmed) {
  if (!arguments.json()) return print_line(status ? progress_line(*status) : "The run has ended.");
  Json object = status ? live_status_json(*status) : Json{{"state", "ended"}};
  object["gas_unconfirmed"] = gas_unconfirmed;
  print_json(object);
}

int abort_campaign(const Arguments& arguments) {
  const auto store = arguments.store();
  const auto unanswered = abort_and_wait(store);
  const bool marked = gas_is_marked(store);
  if (unanswered && !marked) std::rethrow_exception(unanswered);
  print_steered(arguments, read_live_status(store), marked);
  if (marked && !gas_warning(store))
    print_warning("GAS MAY STILL BE FLOWING: the run has not shut it off yet");
  return marked ? 3 : 0;
}

int steer_campaign(const Arguments& arguments, Request request) {
  if (request == Request::abort) return abort_campaign(arguments);
  const auto status = send_request(arguments.store(), request);
  // Without a status, the run has ended meanwhile, or its guard has ended it.
  if (!status) await_shut_off(arguments.store());
  const bool unsafe = status ? !status->unsafe.empty() : gas_is_marked(arguments.store());
  print_steered(arguments, status, unsafe || gas_warning(arguments.store()));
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
