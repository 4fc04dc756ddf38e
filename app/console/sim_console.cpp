#include "app/console/sim_console.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

#include "base/error.hpp"
#include "base/json.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

std::atomic<int> sim_stop_event = -1;

// Blocking the signals would not do: a library, such as OpenBLAS, may have started threads that take them.
void note_sim_stop(int /*number*/) { ::eventfd_write(sim_stop_event, 1); }

std::string sim_status_line(const sim::State& state) {
  return json_text({{"time", state.time},
                    {"gas_off", state.gas_off},
                    {"pressure", state.pressure},
                    {"partial_pressures", state.partial_pressures},
                    {"air_pressure", state.air_pressure},
                    {"flows", state.flows},
                    {"valve_opening", state.valve_opening},
                    {"heater_temperature", state.heater_temperature},
                    {"heater_power", state.heater_power},
                    {"bath_temperature", state.bath_temperature}});
}

std::string sim_console_reply(sim::Simulator& simulator, std::string_view command) {
  try {
    if (command == "status") return sim_status_line(simulator.state());
    simulator.operate(command);
    return "ok";
  } catch (const InputError& error) {
    return std::string("error: ") + error.what();
  }
}

}  // namespace

SimConsole::SimConsole() {
  sim_stop_event = ::eventfd(0, EFD_CLOEXEC);  // it stays open, as the handlers stay
  for (const int number : {SIGINT, SIGTERM}) std::signal(number, note_sim_stop);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) std::signal(SIGHUP, note_sim_stop);  // unless under nohup

  // In the background of a shell, reading the terminal then fails, where it would suspend the rig.
  std::signal(SIGTTIN, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

void SimConsole::serve(sim::Simulator& simulator, void (*answer)(std::string_view)) const {
  std::array<pollfd, 2> watched{
      {{.fd = sim_stop_event, .events = POLLIN}, {.fd = STDIN_FILENO, .events = POLLIN}}};
  std::string typed;
  while (true) {
    if (::poll(watched.data(), watched.size(), -1) < 0) continue;
    if (watched[0].revents != 0) break;
    std::array<char, 1024> bytes;
    const ssize_t count = ::read(STDIN_FILENO, bytes.data(), bytes.size());
    if (count > 0) {
      typed.append(bytes.data(), static_cast<std::size_t>(count));
    } else {
      watched[1].fd = -1;
    }
    if (count <= 0 || typed.size() > 4 * bytes.size()) typed += '\n';
    for (std::size_t end = 0; (end = typed.find('\n')) != std::string::npos; typed.erase(0, end + 1)) {
      const std::string_view command = trim(std::string_view(typed).substr(0, end));
      if (!command.empty()) answer(sim_console_reply(simulator, command));
    }
  }
  [[maybe_unused]] const sim::State last = simulator.state();  // throws if the rig has failed meanwhile
}

}  // namespace knudsen
