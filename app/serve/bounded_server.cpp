#include "app/serve/bounded_server.hpp"

#include <fmt/format.h>
#include <poll.h>

#include <algorithm>
#include <ctime>
#include <utility>

#include "app/serve/access.hpp"
#include "base/descriptor.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_clients = 200;
constexpr std::size_t longest_request_head = 16384;
constexpr std::chrono::seconds time_to_ask{5};
constexpr std::chrono::seconds time_to_take_answer{60};

/// The listening thread itself hands each connection over.
struct NoTaskQueue : httplib::TaskQueue {
  using Accepted = decltype(std::declval<TaskQueue&>().enqueue({}));  // void in older versions

  Accepted enqueue(std::function<void()> task) override {
    task();
    return static_cast<Accepted>(true);
  }
  void shutdown() override {}
};

/// A stream whose read() and write() do their own waiting. Each version of httplib asks only some of these
/// questions, so none can be marked as an override.
// NOLINTBEGIN(modernize-use-override)
struct ReadyStream : httplib::Stream {
  [[nodiscard]] virtual bool is_readable() const { return true; }
  [[nodiscard]] virtual bool is_writable() const { return true; }
  [[nodiscard]] virtual bool wait_readable() const { return true; }
  [[nodiscard]] virtual bool wait_writable() const { return true; }
  [[nodiscard]] virtual std::time_t duration() const { return 0; }
};
// NOLINTEND(modernize-use-override)

template <typename... Parameters>
constexpr bool takes_addresses(bool (httplib::Server::* /*process_request*/)(Parameters...)) {
  return sizeof...(Parameters) > 4;
}

void name_socket_end(int socket, decltype(getsockname) which, std::string& ip, int& port) {
  sockaddr_storage storage{};
  auto* const address = reinterpret_cast<sockaddr*>(&storage);
  socklen_t size = sizeof storage;
  std::array<char, NI_MAXHOST> host{};
  std::array<char, NI_MAXSERV> service{};
  if (which(socket, address, &size) != 0 ||
      getnameinfo(address, size, host.data(), NI_MAXHOST, service.data(), NI_MAXSERV,
                  NI_NUMERICHOST | NI_NUMERICSERV) != 0) {
    return;
  }
  ip = host.data();
  port = std::stoi(service.data());
}

}  // namespace

class BoundedServer::Client : public ReadyStream {
 public:
  Client(BoundedServer& server, Descriptor connection)
      : socket_(std::move(connection)), thread_([this, &server] { answer(server); }) {}

  [[nodiscard]] bool finished() const { return finished_; }
  [[nodiscard]] bool keeps_us_waiting() const { return waiting_; }
  void hang_up() const { ::shutdown(socket(), SHUT_RDWR); }

  [[nodiscard]] socket_t socket() const override { return socket_.get(); }
  void get_remote_ip_and_port(std::string& ip, int& port) const override {
    name_socket_end(socket(), getpeername, ip, port);
  }
  void get_local_ip_and_port(std::string& ip, int& port) const override {
    name_socket_end(socket(), getsockname, ip, port);
  }

  ssize_t read(char* bytes, std::size_t size) override {
    if (taken_ == received_.size() && !receive(longest_request_head + longest_request_body)) return -1;
    const std::size_t count = received_.copy(bytes, size, taken_);
    taken_ += count;
    return static_cast<ssize_t>(count);
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    if (!answering_since_) answering_since_ = std::chrono::steady_clock::now();
    for (std::size_t sent = 0; sent < size;) {
      const ssize_t count = ::send(socket(), bytes + sent, size - sent, MSG_DONTWAIT | MSG_NOSIGNAL);
      if (count > 0) {
        sent += static_cast<std::size_t>(count);
      } else if (errno != EAGAIN || !await(POLLOUT, *answering_since_ + time_to_take_answer)) {
        return -1;
      }
    }
    return static_cast<ssize_t>(size);
  }

 private:
  using Time = std::chrono::steady_clock::time_point;

  void answer(BoundedServer& server) {
    const auto has_head = [&] { return received_.find("\r\n\r\n") != std::string::npos; };
    while (!has_head() && receive(longest_request_head)) {
    }
    try {
      if (has_head()) {
        process_request(server);
      } else if (received_.size() == longest_request_head) {
        refuse_long_head();
      }
    } catch (const std::exception&) {
      hang_up();  // httplib throws on some malformed headers, and the other clients must not suffer
    }
    // Closing with bytes unread would reset the connection, and the client might lose the answer.
    ::shutdown(socket(), SHUT_WR);
    do {
      received_.clear();
    } while (receive(longest_request_head));
    finished_ = true;
  }

  /// A template, since only newer versions of httplib take the two addresses from the caller.
  void process_request(auto& server) {
    const auto prepare = [](httplib::Request& request) {
      request.ranges.clear();
      // httplib's Brotli is slower than any bench network.
      request.headers.erase("Accept-Encoding");
    };
    bool closed = false;
    if constexpr (takes_addresses(&BoundedServer::process_request)) {
      httplib::Request ends;
      get_remote_ip_and_port(ends.remote_addr, ends.remote_port);
      get_local_ip_and_port(ends.local_addr, ends.local_port);
      server.process_request(*this, ends.remote_addr, ends.remote_port, ends.local_addr, ends.local_port,
                             true, closed, prepare);
    } else {
      server.process_request(*this, true, closed, prepare);
    }
  }

  void refuse_long_head() {
    const std::string body =
        fmt::format(R"({{"error":"a request's headers may hold at most {} bytes"}})", longest_request_head);
    Stream::write(
        fmt::format("HTTP/1.1 431 Request Header Fields Too Large\r\nConnection: close\r\nContent-Type: "
                    "application/json\r\n"
                    "Content-Length: {}\r\n\r\n{}",
                    body.size(), body));
  }

  /// False at the end of the stream, of the client's time, or of the `limit` on all that it has sent.
  bool receive(std::size_t limit) {
    std::array<char, 4096> block{};
    if (received_.size() >= limit || !await(POLLIN, connected_ + time_to_ask)) return false;
    const ssize_t count = ::recv(socket(), block.data(), std::min(block.size(), limit - received_.size()), 0);
    if (count > 0) received_.append(block.data(), static_cast<std::size_t>(count));
    return count > 0;
  }

  bool await(short event, Time deadline) {
    const auto left =
        std::chrono::ceil<std::chrono::milliseconds>(deadline - std::chrono::steady_clock::now());
    pollfd watched{socket(), event, 0};
    waiting_ = true;
    const bool ready = left.count() > 0 && ::poll(&watched, 1, static_cast<int>(left.count())) > 0;
    waiting_ = false;
    return ready;
  }

  Descriptor socket_;
  Time connected_ = std::chrono::steady_clock::now();
  std::optional<Time> answering_since_;
  std::string received_;
  std::size_t taken_ = 0;
  std::atomic<bool> waiting_ = false;
  std::atomic<bool> finished_ = false;
  std::jthread thread_;
};

BoundedServer::BoundedServer() {
  new_task_queue = [] { return new NoTaskQueue; };
  set_payload_max_length(longest_request_body);
}

BoundedServer::~BoundedServer() {
  for (const Client& client : clients_) client.hang_up();
}

bool BoundedServer::serve() {
  // httplib lets five connections queue, and a sixth must try again a second later.
  return ::listen(svr_sock_, SOMAXCONN) == 0 && listen_after_bind();
}

bool BoundedServer::process_and_close_socket(socket_t socket) {
  Descriptor connection(socket);
  clients_.remove_if([](const Client& client) { return client.finished(); });
  if (clients_.size() >= most_clients) {
    // The newcomer may bring an abort, so the slowest client makes way.
    const auto slowest = std::find_if(clients_.begin(), clients_.end(),
                                      [](const Client& client) { return client.keeps_us_waiting(); });
    if (slowest != clients_.end()) slowest->hang_up();
    if (clients_.size() >= 4 * most_clients) return false;  // faster than their threads can end
  }
  try {
    clients_.emplace_back(*this, std::move(connection));
  } catch (const std::system_error&) {
    return false;  // no thread to be had
  }
  return true;
}

}  // namespace knudsen
