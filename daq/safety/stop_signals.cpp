#include "daq/safety/stop_signals.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <vector>

#include "base/error.hpp"

namespace knudsen {
namespace {

std::atomic<int> first_stop_signal = 0;
std::atomic<pid_t> output_thread = 0;
std::array<std::atomic<int>, STDERR_FILENO + 1> seconds_held_up{};

void note_stop_signal(int number) {
  int none = 0;
  if (first_stop_signal.compare_exchange_strong(none, number)) alarm(1);
}

void interrupt_write(int /*number*/) {}

/// Runs each second after a stop signal. A write that is interrupted starts again, and then finds /dev/null.
void drop_held_up_output(int /*number*/) {
  const int interrupted_error = errno;
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    auto& seconds = seconds_held_up[static_cast<std::size_t>(stream)];
    pollfd output{stream, POLLOUT, 0};
    seconds = poll(&output, 1, 0) == 0 ? seconds + 1 : 0;
    if (seconds < 2) continue;
    const int null = open("/dev/null", O_WRONLY | O_CLOEXEC);
    dup2(null, stream);
    close(null);
    for (const pid_t thread : {getpid(), output_thread.load()}) tgkill(getpid(), thread, SIGURG);
  }
  alarm(1);
  errno = interrupted_error;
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
  handle(SIGURG, interrupt_write);
  handle(SIGALRM, drop_held_up_output);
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

void throw_if_stopped() {
  if (const auto reason = stop_reason()) throw Interrupted("stopped by " + *reason);
}

bool stop_signalled() { return first_stop_signal != 0; }

void note_output_thread() { output_thread = gettid(); }

}  // namespace knudsen
