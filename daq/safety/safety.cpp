#include "daq/safety/safety.hpp"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "base/text.hpp"
#include "daq/rig/live_rig.hpp"
#include "daq/safety/guard_process.hpp"
#include "drivers/wire/port.hpp"

namespace knudsen {
namespace {

std::atomic<int> first_stop_signal = 0;

void note_stop_signal(int number) {
  int none = 0;
  first_stop_signal.compare_exchange_strong(none, number);
}

/// Whether stdout is a pipe whose reader has gone. A terminal that hangs up is left to SIGHUP.
bool stdout_is_closed() {
  pollfd output{STDOUT_FILENO, 0, 0};
  if (poll(&output, 1, 0) <= 0 || (output.revents & (POLLERR | POLLHUP)) == 0) return false;
  struct stat status {};
  return fstat(STDOUT_FILENO, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
}

}  // namespace

struct StopSignals::Saved {
  std::vector<std::pair<int, struct sigaction>> actions;
};

StopSignals::StopSignals() : saved_(std::make_unique<Saved>()) {
  const auto handle = [&](int number, void (*handler)(int)) {
    struct sigaction before {};
    sigaction(number, nullptr, &before);
    if (number == SIGHUP && before.sa_handler == SIG_IGN) return;
    struct sigaction action {};
    action.sa_handler = handler;
    action.sa_flags = SA_RESTART;
    sigaction(number, &action, nullptr);
    saved_->actions.emplace_back(number, before);
  };
  for (const int number : {SIGINT, SIGTERM, SIGQUIT, SIGHUP}) handle(number, note_stop_signal);
  // Ctrl-Z would leave the gas flowing with nobody watching the limits.
  for (const int number : {SIGPIPE, SIGXFSZ, SIGTSTP}) handle(number, SIG_IGN);
}

StopSignals::~StopSignals() {
  // The program is on its way out, and a second Ctrl-C must not cut its last words short.
  if (first_stop_signal != 0) return;
  for (const auto& [number, action] : saved_->actions) sigaction(number, &action, nullptr);
}

std::optional<std::string> stop_reason() {
  if (const int number = first_stop_signal) return std::string("SIG") + sigabbrev_np(number);
  if (stdout_is_closed()) return "a closed stdout";
  return std::nullopt;
}

bool stop_signalled() { return first_stop_signal != 0; }

SafeState::SafeState(LiveRig& live)
    : live_(live), guard_(std::make_unique<GuardProcess>(live.rig().instruments)) {
  live_.watch_ports(
      [this](std::size_t instrument, int descriptor) { guard_->share_port(instrument, descriptor); });
}

SafeState::~SafeState() {
  try {
    if (guard_) shut_off();
  } catch (const std::exception& error) {
    report_unsafe({error.what()});
    release();
  }
}

std::vector<std::string> SafeState::shut_off() {
  auto failures = live_.make_safe();
  release();
  report_unsafe(failures);
  return failures;
}

void SafeState::release() {
  live_.watch_ports({});
  guard_.reset();
}

bool shut_off_unstarted(const Rig& rig) {
  const StopSignals signals;
  auto failures = LiveRig(rig).make_safe();
  const bool all_off = failures.empty();
  std::erase_if(failures, tells_of_port_in_use);
  report_unsafe(failures);
  return all_off;
}

void report_unsafe(const std::vector<std::string>& failures, std::string_view once_mended) {
  if (failures.empty()) return;
  std::string text = "\n*** GAS MAY STILL BE FLOWING: the rig could not be made safe. ***\n";
  for (const auto& failure : failures) text += "*** " + printable(failure) + "\n";
  text.append("*** Close the cylinders by hand, or mend the link").append(once_mended).append(".\n");
  std::fputs(text.c_str(), stderr);
}

}  // namespace knudsen
