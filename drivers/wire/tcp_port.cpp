#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <cerrno>

#include "drivers/options.hpp"
#include "drivers/wire/descriptor_port.hpp"

namespace knudsen {
namespace {

/// Holds a name in Linux's abstract socket space, which has one owner and vanishes with it.
Descriptor claim_tcp_address(const addrinfo& target, int port) {
  std::array<char, 64> host{};
  getnameinfo(target.ai_addr, target.ai_addrlen, host.data(), host.size(), nullptr, 0, NI_NUMERICHOST);
  const std::string name = "knudsen " + std::string(host.data()) + ' ' + std::to_string(port);
  sockaddr_un address{.sun_family = AF_UNIX};
  name.copy(&address.sun_path[1], sizeof address.sun_path - 1);

  Descriptor claim(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  if (bind(claim.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 &&
      errno == EADDRINUSE) {
    throw PortInUse(system_reason(EBUSY), "the port is in use by another knudsen on this computer");
  }
  return claim;
}

/// 0, or the error number.
int connect_within(int descriptor, const addrinfo& target, double wait) {
  if (connect(descriptor, target.ai_addr, target.ai_addrlen) == 0) return 0;
  if (errno != EINPROGRESS) return errno;
  if (await_descriptor(descriptor, POLLOUT, wait) == 0) return ETIMEDOUT;
  int error_number = 0;
  socklen_t size = sizeof error_number;
  return getsockopt(descriptor, SOL_SOCKET, SO_ERROR, &error_number, &size) == 0 ? error_number : errno;
}

void tune_connection(int descriptor) {
  const int on = 1;
  setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  // With the cable pulled, the connection would otherwise look alive for a quarter of an hour.
  const int unacknowledged_ms = 10'000;
  setsockopt(descriptor, IPPROTO_TCP, TCP_USER_TIMEOUT, &unacknowledged_ms, sizeof unacknowledged_ms);
}

}  // namespace

std::optional<TcpAddress> parse_tcp_address(std::string_view url) {
  if (!url.starts_with(tcp_scheme)) return {};
  url.remove_prefix(tcp_scheme.size());
  const auto colon = url.rfind(':');
  if (colon == std::string_view::npos) return {};
  std::string_view host = url.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
  const auto port = parse_digits(url.substr(colon + 1));
  if (host.empty() || !port || *port < 1 || *port > 65535) return {};
  return TcpAddress{std::string(host), *port};
}

std::unique_ptr<Port> open_tcp_port(const TcpAddress& address, double wait) {
  const addrinfo wanted{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  const int lookup = getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &wanted, &found);
  if (lookup != 0) throw PortError(gai_strerror(lookup), "check the host name");
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> targets(found, freeaddrinfo);

  int error_number = 0;
  for (const addrinfo* target = targets.get(); target != nullptr; target = target->ai_next) {
    Descriptor claim = claim_tcp_address(*target, address.port);
    Descriptor stream(socket(target->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    error_number = stream.get() < 0 ? errno : connect_within(stream.get(), *target, wait);
    if (error_number != 0) continue;
    tune_connection(stream.get());
    return make_descriptor_port(std::move(stream), std::move(claim));
  }
  throw PortError(system_reason(error_number),
                  error_number == ECONNREFUSED
                      ? "check the port number, and that no other program has connected"
                      : "check the address, and that the instrument is on the network");
}

}  // namespace knudsen
