// A stream of bytes to one instrument: a serial port, a TCP connection or a replayed trace.
#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace knudsen {

/// The port cannot be opened, or has gone.
struct PortError : std::runtime_error {
  explicit PortError(const std::string& reason, std::string cause = {})
      : std::runtime_error(reason), likely_cause(std::move(cause)) {}

  std::string likely_cause;
};

/// Another program holds the port.
struct PortInUse : PortError {
  using PortError::PortError;
};

/// Times are wall seconds. Both directions throw PortError.
class Port {
 public:
  virtual ~Port() = default;

  /// False if the bytes could not all be sent in time.
  virtual bool write(std::string_view bytes, double wait) = 0;
  /// As soon as there are any bytes; empty once the time is up.
  virtual std::string read(double wait) = 0;
  /// Drops what a handshake holds back, and lets output flow again.
  virtual void restart_output() {}
  [[nodiscard]] virtual int descriptor() const { return -1; }
};

struct SerialSettings {
  enum class Parity { none, even, odd };
  enum class Handshake { none, rts_cts, xon_xoff };

  int baud = 9600;
  int data_bits = 8;
  Parity parity = Parity::none;
  int stop_bits = 1;
  Handshake handshake = Handshake::none;
};

/// "9600 7O1", with the handshake if there is one.
std::string describe(const SerialSettings& serial);
bool is_standard_baud(int baud);

/// Exclusive against every program that honours TIOCEXCL or flock, so also against another knudsen as root.
std::unique_ptr<Port> open_serial_port(const std::string& path, const SerialSettings& serial);

struct TcpAddress {
  std::string host;
  int port = 0;
};

inline constexpr std::string_view tcp_scheme = "tcp://";
/// "tcp://host:5025" or "tcp://[::1]:5025".
std::optional<TcpAddress> parse_tcp_address(std::string_view url);
/// Exclusive against another knudsen on this computer.
std::unique_ptr<Port> open_tcp_port(const TcpAddress& address, double wait);

}  // namespace knudsen
