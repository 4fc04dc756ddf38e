// The far end of a cable: a pseudo-terminal or a socket on 127.0.0.1. Nothing here blocks.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen::sim {

class Link {
 public:
  Link() = default;
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  virtual ~Link() = default;

  /// As a rig file's `port`. It stays the same across an unplug.
  [[nodiscard]] virtual std::string address() const = 0;
  /// To poll for input; a negative one is to be skipped.
  [[nodiscard]] virtual std::vector<int> descriptors() const = 0;
  virtual std::string receive() = 0;
  /// Bytes that nobody takes are lost, as on a wire.
  virtual void send(std::string_view bytes) = 0;
  virtual void plug(bool plugged) = 0;
  /// The session stays open and carries nothing. The host's next one works.
  virtual void go_deaf() = 0;
  /// False while the host has set another baud rate than the instrument's.
  [[nodiscard]] virtual bool intelligible() const { return true; }
};

/// `name` becomes a symbolic link to the terminal. Both throw InstrumentError.
std::unique_ptr<Link> make_terminal_link(std::filesystem::path name, int baud);
std::unique_ptr<Link> make_socket_link();

}  // namespace knudsen::sim
