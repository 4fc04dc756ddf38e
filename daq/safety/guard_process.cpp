#include "daq/safety/guard_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <syslog.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstring>
#include <future>
#include <system_error>

#include "daq/safety/safety.hpp"
#include "drivers/registry.hpp"
#include "model/rig.hpp"

namespace knudsen {
namespace {

constexpr auto rescue_deadline = std::chrono::milliseconds(2700);
constexpr int guard_receipt_timeout_ms = 1000;
constexpr int guard_socket = 3;  // in the guard, the first descriptor after stderr

/// An instrument's number, with or without a descriptor attached.
class PortMessage {
 public:
  explicit PortMessage(std::size_t number = 0) : instrument(number) {}

  bool send(int socket, int descriptor) {
    msghdr message = header();
    if (descriptor < 0) {
      message.msg_controllen = 0;
    } else {
      cmsghdr* rights = CMSG_FIRSTHDR(&message);
      rights->cmsg_level = SOL_SOCKET;
      rights->cmsg_type = SCM_RIGHTS;
      rights->cmsg_len = CMSG_LEN(sizeof descriptor);
      std::memcpy(CMSG_DATA(rights), &descriptor, sizeof descriptor);
    }
    return TEMP_FAILURE_RETRY(sendmsg(socket, &message, MSG_NOSIGNAL | MSG_DONTWAIT)) > 0;
  }

  /// Gives the descriptor or -1; nothing once the other end has closed.
  std::optional<int> receive(int socket) {
    msghdr message = header();
    if (TEMP_FAILURE_RETRY(recvmsg(socket, &message, 0)) <= 0) return std::nullopt;
    int descriptor = -1;
    if (cmsghdr* rights = CMSG_FIRSTHDR(&message))
      std::memcpy(&descriptor, CMSG_DATA(rights), sizeof descriptor);
    return descriptor;
  }

  std::size_t instrument;

 private:
  msghdr header() {
    data_ = {&instrument, sizeof instrument};
    return {.msg_iov = &data_,
            .msg_iovlen = 1,
            .msg_control = control_.data(),
            .msg_controllen = control_.size()};
  }

  iovec data_{};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control_{};
};

/// Keeps only the socket, and stderr if that is a file or a terminal: whoever reads a pipe waits for its
/// last writer, and a copy of the store's lock would keep a dead run looking alive.
void detach_guard(int socket) {
  setsid();
  prctl(PR_SET_NAME, "rig-guard");  // so that killing the program by name spares it
  for (const int number : {SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGPIPE, SIGTTOU}) std::signal(number, SIG_IGN);
  dup2(socket, guard_socket);
  closefrom(guard_socket + 1);
  struct stat status {};
  const bool keep_stderr =
      fstat(STDERR_FILENO, &status) == 0 && (S_ISREG(status.st_mode) || S_ISCHR(status.st_mode));
  const int null = open("/dev/null", O_RDWR);
  dup2(null, STDIN_FILENO);
  dup2(null, STDOUT_FILENO);
  if (!keep_stderr) dup2(null, STDERR_FILENO);
  if (null > guard_socket) close(null);
}

/// Returns when the parent has died.
std::vector<int> hold_ports(std::size_t count) {
  std::vector<int> ports(std::max<std::size_t>(count, 1), -1);
  PortMessage message;
  while (const auto descriptor = message.receive(guard_socket)) {
    int& port = ports.at(message.instrument);
    if (port >= 0) close(port);
    port = *descriptor;
    message.send(guard_socket, -1);
  }
  return ports;
}

[[noreturn]] void make_rig_safe_after_crash(const std::vector<InstrumentSettings>& instruments,
                                            const std::vector<int>& ports) {
  const auto deadline = std::chrono::steady_clock::now() + rescue_deadline;
  std::vector<std::future<std::vector<std::string>>> rescues;
  for (std::size_t i = 0; i < instruments.size(); ++i) {
    rescues.push_back(std::async(std::launch::async, [&, i] {
      return make_instrument(instruments[i])->make_safe_after_crash(ports[i]);
    }));
  }
  std::vector<std::string> failures;
  for (std::size_t i = 0; i < instruments.size(); ++i) {
    if (rescues[i].wait_until(deadline) == std::future_status::ready) {
      for (auto& failure : rescues[i].get()) failures.push_back(std::move(failure));
    } else if (moves_gas(instruments[i])) {
      failures.push_back(instruments[i].name + " on " + instruments[i].port + " did not confirm in time");
    }
  }
  report_unsafe(failures);
  for (const auto& failure : failures)
    syslog(LOG_CRIT, "killed, and gas may still be flowing: %s", failure.c_str());
  _exit(failures.empty() ? 0 : 1);
}

}  // namespace

GuardProcess::GuardProcess(const std::vector<InstrumentSettings>& instruments) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start the guard process");
  }
  pid_ = fork();
  if (pid_ == 0) {
    // Nothing may unwind into the parent's objects, of which this process has copies.
    try {
      close(ends[0]);
      detach_guard(ends[1]);
      make_rig_safe_after_crash(instruments, hold_ports(instruments.size()));
    } catch (...) {
      _exit(1);
    }
  }
  const int error = errno;
  close(ends[1]);
  socket_ = ends[0];
  if (pid_ < 0) {
    close(socket_);
    throw std::system_error(error, std::generic_category(), "cannot start the guard process");
  }
  share_port(0, -1);  // the receipt shows that it has left the process group
}

GuardProcess::~GuardProcess() {
  kill(pid_, SIGKILL);
  TEMP_FAILURE_RETRY(waitpid(pid_, nullptr, 0));
  close(socket_);
}

void GuardProcess::share_port(std::size_t instrument, int descriptor) const {
  PortMessage message(instrument);
  if (!message.send(socket_, descriptor)) return;
  // A port cannot be opened again while the guard still has the old copy, so wait for its receipt.
  pollfd receipt{socket_, POLLIN, 0};
  if (TEMP_FAILURE_RETRY(poll(&receipt, 1, guard_receipt_timeout_ms)) > 0) message.receive(socket_);
}

}  // namespace knudsen
