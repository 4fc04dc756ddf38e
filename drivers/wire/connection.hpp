// One instrument's port over its whole life: opened, traced, lost and opened again.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "drivers/instrument.hpp"
#include "drivers/trace.hpp"
#include "drivers/wire/protocol.hpp"

namespace knudsen {

class Replay;

/// Whatever uses the port throws InstrumentFault, and closes the port if it has gone.
class Connection {
 public:
  /// Throws SettingError for a port that is badly named.
  Connection(const InstrumentSettings& settings, InstrumentContext context, const Protocol& protocol);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection();

  /// Does nothing while open.
  void open();
  /// Sends the closing command and frees the port. Never throws.
  void close();
  /// Frees a port that carries nothing, so that the next command opens it anew.
  void hang_up();

  [[nodiscard]] const std::string& description() const { return description_; }
  [[nodiscard]] bool over_network() const { return over_network_; }
  [[nodiscard]] int descriptor() const { return port_ ? port_->descriptor() : -1; }
  /// How often the port has been opened; what was learnt at another count may be out of date.
  [[nodiscard]] int openings() const { return openings_; }
  [[nodiscard]] double clock_rate() const { return context_.clock_rate; }

  /// Passes on a WireEvent, and notes it in the trace.
  void report(std::string_view kind, std::string_view message);
  [[nodiscard]] InstrumentFault fault(InstrumentFault::Kind kind, std::string_view symptom,
                                      std::string likely_cause) const;
  [[nodiscard]] InstrumentFault replaced(std::string_view expected, std::string_view found) const;

 protected:
  void adopt(int descriptor);
  void write(std::string_view bytes, double wait);
  /// Empty once `wait` seconds are up.
  std::string read(double wait);
  void restart_output();
  void set_closing_bytes(std::string bytes, bool are_answered);
  void set_connect_wait(double wait) { connect_wait_ = wait; }

 private:
  [[nodiscard]] std::unique_ptr<Port> make_port() const;
  [[nodiscard]] std::unique_ptr<Port> make_stream() const;
  void install(std::unique_ptr<Port> port);
  void release();
  [[noreturn]] void lose(const PortError& error);
  void trace(Trace::Mark mark, std::string_view bytes) const;

  std::string name_;
  std::string address_;
  SerialSettings serial_;
  std::optional<int> gpib_;
  InstrumentContext context_;
  std::string port_text_;
  std::string description_;
  bool over_network_ = false;
  double connect_wait_ = 2;

  std::unique_ptr<Replay> replay_;
  std::unique_ptr<Port> port_;
  int openings_ = 0;
  bool was_lost_ = false;
  std::string last_sent_;
  std::string closing_bytes_;
  bool closing_is_answered_ = false;
};

}  // namespace knudsen
