// httplib's server, with bounds on what a client can take. Its own reads headers without limit, and has a
// pool of eight threads, which eight slow clients fill.
#pragma once

#include <httplib.h>

#include <list>

namespace knudsen {

/// Each connection has a thread of its own, and carries one request: the unread body of a refused one can
/// then never pass for the next. Ranges are not served; a client that asks for some gets the whole answer.
class BoundedServer : public httplib::Server {
 public:
  BoundedServer();
  BoundedServer(const BoundedServer&) = delete;
  BoundedServer& operator=(const BoundedServer&) = delete;
  ~BoundedServer() override;

  /// After binding: takes requests until stop(). False if the socket failed.
  bool serve();

 private:
  class Client;

  bool process_and_close_socket(socket_t socket) override;

  std::list<Client> clients_;  // oldest first; only the listening thread touches the list
};

}  // namespace knudsen
