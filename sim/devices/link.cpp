#include "sim/devices/link.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <netinet/tcp.h>
#include <sys/inotify.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <map>

#include "base/descriptor.hpp"
#include "base/error.hpp"

namespace knudsen::sim {
namespace {

/// Passes on a system call's result, unless that is a failure.
int link_call(int result, std::string_view purpose) {
  if (result >= 0) return result;
  throw InstrumentError(fmt::format("the simulator cannot {}: {}", purpose, std::strerror(errno)));
}

class TerminalLink : public Link {
 public:
  TerminalLink(std::filesystem::path name, int baud) : name_(std::move(name)) {
    speed_ =
        std::map<int, speed_t>{
            {4800, B4800}, {9600, B9600}, {19200, B19200}, {57600, B57600}, {115200, B115200}}
            .at(baud);
    create();
  }
  ~TerminalLink() override { ::unlink(name_.c_str()); }

  [[nodiscard]] std::string address() const override { return name_; }
  [[nodiscard]] std::vector<int> descriptors() const override { return {master_.get(), closings_.get()}; }

  std::string receive() override {
    std::array<char, 4096> bytes;
    // A real port's TIOCEXCL ends when its holder dies. Here the slave that stays open would keep it.
    if (::read(closings_.get(), bytes.data(), bytes.size()) > 0) {
      ::ioctl(slave_.get(), TIOCNXCL);
      deaf_ = false;
    }
    const ssize_t count = ::read(master_.get(), bytes.data(), bytes.size());
    return {bytes.data(), count > 0 && !deaf_ ? static_cast<std::size_t>(count) : 0};
  }

  void send(std::string_view bytes) override {
    [[maybe_unused]] const ssize_t taken = ::write(master_.get(), bytes.data(), bytes.size());
  }

  void plug(bool plugged) override {
    if (plugged) return create();
    ::unlink(name_.c_str());
    master_ = {};
    slave_ = {};
  }

  void go_deaf() override { deaf_ = true; }

  [[nodiscard]] bool intelligible() const override {
    termios settings{};
    return ::tcgetattr(slave_.get(), &settings) != 0 || ::cfgetospeed(&settings) == speed_;
  }

 private:
  // A new terminal echoes until made raw, and hangs up whenever no slave is open: so one stays open.
  void create() {
    constexpr int flags = O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK;
    master_ = Descriptor(link_call(::posix_openpt(flags), "create a pseudo-terminal"));
    link_call(::unlockpt(master_.get()), "unlock its pseudo-terminal");
    std::array<char, 64> device{};
    ::ptsname_r(master_.get(), device.data(), device.size());
    slave_ = Descriptor(link_call(::open(device.data(), flags), "open its pseudo-terminal"));

    termios settings{};
    ::tcgetattr(slave_.get(), &settings);
    ::cfmakeraw(&settings);
    ::cfsetspeed(&settings, speed_);
    link_call(::tcsetattr(slave_.get(), TCSANOW, &settings), "set up its pseudo-terminal");
    ::inotify_add_watch(closings_.get(), device.data(), IN_CLOSE);
    link_call(::symlink(device.data(), name_.c_str()), "create " + name_.string());
  }

  std::filesystem::path name_;
  speed_t speed_;
  Descriptor master_;
  Descriptor slave_;
  Descriptor closings_{::inotify_init1(IN_NONBLOCK | IN_CLOEXEC)};
  bool deaf_ = false;
};

/// Serves one host at a time, as instruments do; any other is turned away.
class SocketLink : public Link {
 public:
  SocketLink()
      : listener_(
            link_call(::socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "open a socket")) {
    sockaddr_in local{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof local;
    auto* generic = reinterpret_cast<sockaddr*>(&local);
    link_call(::bind(listener_.get(), generic, size), "bind to 127.0.0.1");
    link_call(::listen(listener_.get(), 4), "listen on 127.0.0.1");
    link_call(::getsockname(listener_.get(), generic, &size), "find its TCP port");
    port_ = ntohs(local.sin_port);
  }

  [[nodiscard]] std::string address() const override { return fmt::format("tcp://127.0.0.1:{}", port_); }
  [[nodiscard]] std::vector<int> descriptors() const override { return {listener_.get(), host_.get()}; }

  std::string receive() override {
    std::array<char, 4096> bytes;
    const ssize_t count = ::recv(host_.get(), bytes.data(), bytes.size(), 0);
    if (count > 0) return {bytes.data(), deaf_ ? 0 : static_cast<std::size_t>(count)};
    if (count == 0 || errno != EAGAIN) host_ = {};

    Descriptor caller(::accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (caller.get() >= 0 && plugged_ && host_.get() < 0) {
      const int on = 1;
      ::setsockopt(caller.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
      host_ = std::move(caller);
      deaf_ = false;
    }
    return {};
  }

  void send(std::string_view bytes) override {
    ::send(host_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }

  // The listener stays, so that no other program can take the port's number meanwhile.
  void plug(bool plugged) override {
    plugged_ = plugged;
    if (!plugged) host_ = {};
  }

  void go_deaf() override { deaf_ = true; }

 private:
  Descriptor listener_;
  Descriptor host_;
  int port_ = 0;
  bool plugged_ = true;
  bool deaf_ = false;
};

}  // namespace

std::unique_ptr<Link> make_terminal_link(std::filesystem::path name, int baud) {
  return std::make_unique<TerminalLink>(std::move(name), baud);
}

std::unique_ptr<Link> make_socket_link() { return std::make_unique<SocketLink>(); }

}  // namespace knudsen::sim
