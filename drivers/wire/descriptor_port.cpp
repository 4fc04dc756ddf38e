#include "drivers/wire/descriptor_port.hpp"

#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <system_error>

#include "base/clock.hpp"
#include "base/heartbeat.hpp"

namespace knudsen {
namespace {

bool refers_to_socket(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && S_ISSOCK(status.st_mode);
}

class DescriptorPort final : public Port {
 public:
  DescriptorPort(Descriptor stream, Descriptor claim)
      : claim_(std::move(claim)), stream_(std::move(stream)), is_socket_(refers_to_socket(stream_.get())) {}

  ~DescriptorPort() override {
    if (is_socket_) {
      shutdown(stream_.get(), SHUT_RDWR);
      return;
    }
    finish_output();
    ioctl(stream_.get(), TIOCNXCL);  // On a pseudo-terminal the lock would outlast the descriptor.
    flock(stream_.get(), LOCK_UN);
  }

  bool write(std::string_view bytes, double wait) override {
    const Clock wall;
    while (!bytes.empty()) {
      const ssize_t count = is_socket_ ? send(stream_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL)
                                       : ::write(stream_.get(), bytes.data(), bytes.size());
      if (count > 0) {
        bytes.remove_prefix(static_cast<std::size_t>(count));
        continue;
      }
      if (count < 0 && errno != EAGAIN && errno != EINTR) throw gone(system_reason(errno));
      if (wall.now() > wait || await_descriptor(stream_.get(), POLLOUT, wait - wall.now()) == 0) return false;
    }
    return true;
  }

  std::string read(double wait) override {
    const Clock wall;
    do {
      const int events = await_descriptor(stream_.get(), POLLIN, wait - wall.now());
      if (events == 0) break;
      std::array<char, 4096> buffer;
      const ssize_t count = ::read(stream_.get(), buffer.data(), buffer.size());
      if (count > 0) return {buffer.data(), static_cast<std::size_t>(count)};
      if (count < 0 && errno != EAGAIN && errno != EINTR) throw gone(system_reason(errno));
      if (count == 0 && is_socket_) throw gone("the other end closed the connection");
      if ((events & (POLLHUP | POLLERR | POLLNVAL)) != 0) throw gone("the device hung up");
    } while (wall.now() < wait);
    return {};
  }

  void restart_output() override {
    if (is_socket_) return;
    if (queued_output() > 0) tcflush(stream_.get(), TCOFLUSH);
    // Noise that looks like XOFF stops output for good; Linux resumes only what TCOOFF has stopped.
    tcflow(stream_.get(), TCOOFF);
    tcflow(stream_.get(), TCOON);
  }

  [[nodiscard]] int descriptor() const override { return stream_.get(); }

 private:
  [[nodiscard]] PortError gone(const std::string& reason) const {
    return PortError(reason, is_socket_ ? "check the network, and that no other program has connected"
                                        : "the adapter was probably unplugged");
  }

  [[nodiscard]] int queued_output() const {
    int count = 0;
    return ioctl(stream_.get(), TIOCOUTQ, &count) == 0 ? count : 0;
  }

  /// close() would wait half a minute for bytes that a handshake holds back.
  void finish_output() const {
    const Clock wall;
    while (queued_output() > 0 && wall.now() < 0.3) wall.sleep_until(wall.now() + 0.005);
    if (queued_output() > 0) tcflush(stream_.get(), TCOFLUSH);
  }

  Descriptor claim_;
  Descriptor stream_;
  bool is_socket_;
};

}  // namespace

std::unique_ptr<Port> make_descriptor_port(Descriptor stream, Descriptor claim) {
  return std::make_unique<DescriptorPort>(std::move(stream), std::move(claim));
}

int await_descriptor(int descriptor, short events, double wait) {
  const Clock wall;
  pollfd watched{descriptor, events, 0};
  while (true) {
    const double left = std::max(wait - wall.now(), 0.0);
    const int ready = poll(&watched, 1, static_cast<int>(std::ceil(1e3 * std::min(left, beat_period))));
    if (ready < 0 && errno != EINTR) throw PortError(system_reason(errno));
    beat();
    if (ready > 0 || (ready == 0 && left <= beat_period)) return watched.revents;
  }
}

std::string system_reason(int error_number) { return std::generic_category().message(error_number); }

}  // namespace knudsen
