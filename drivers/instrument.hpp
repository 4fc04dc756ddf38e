// What the rest of the program sees of any instrument. drivers/registry.hpp makes one.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "drivers/controls.hpp"
#include "drivers/fault.hpp"
#include "model/instrument_settings.hpp"

namespace knudsen {

class Link;
class Port;
class Trace;
struct Protocol;

/// Something that was dealt with and belongs in the log.
struct WireEvent {
  std::string instrument;
  std::string kind;     // "noise", "retry", "lost", "reconnected", "notice", or "doubt" if it bears on α
  std::string message;  // one printable line that names the instrument
};

/// What an instrument needs from the program. The functions are called on the thread that uses it.
struct InstrumentContext {
  double clock_rate = 1;  // shortens the pauses that an instrument asks for; timeouts stay wall time
  std::shared_ptr<Trace> trace;
  std::function<void(const WireEvent&)> on_event;
  /// Called with the port's descriptor when it has been opened, and with -1 before it is closed.
  std::function<void(int descriptor)> on_port;
  /// Stands in for opening InstrumentSettings::port.
  std::function<std::unique_ptr<Port>()> open_port;
  /// Why the port may be absent, where the caller knows better than the port.
  std::string cause_of_absence;
};

struct Reading {
  std::optional<double> value;  // SI, in the input's dimension
  std::string problem;          // why there is none: "overload", "the readout shows OFF"
};

/// One thread at a time may use an instrument. Making one touches no port: any call that needs the port
/// opens it, identifies the instrument and sets it up, and does so again after an unplug. Such a call
/// retries for a bounded wall time and then throws InstrumentFault; the instrument stays usable.
/// Destruction hands the front panel back and frees the port, and leaves the outputs as they are.
class Instrument {
 public:
  /// One action towards the safe state. It throws unless the instrument confirmed it.
  struct SafeStep {
    std::string what;  // "set unit A to zero flow"
    std::function<void()> attempt;
  };

  Instrument(const Instrument&) = delete;
  Instrument& operator=(const Instrument&) = delete;
  virtual ~Instrument();

  [[nodiscard]] const InstrumentSettings& settings() const { return settings_; }
  /// "mixer (alicat on /dev/ttyUSB0, 19200 8N1)"
  [[nodiscard]] std::string description() const;

  // These need no port.
  /// Replaces the inputs, as when the heater is read in ohms. Throws SettingError.
  void set_inputs(std::vector<Input> inputs);
  /// Null if it has none.
  virtual FlowControl* flow_control() { return nullptr; }
  virtual PressureControl* pressure_control() { return nullptr; }

  /// Does nothing while connected.
  void connect();
  /// Maker, model and serial number, as far as it tells them.
  virtual std::string identity();
  /// One reading for each of settings().inputs, in their order. A scanner may leave out the `spared` one.
  std::vector<Reading> read(std::optional<std::size_t> spared = {});
  /// The range that a readout takes an input's gauge to have, in Pa, if it tells.
  virtual std::optional<double> full_scale(const Input& /*input*/) { return {}; }
  /// How often each input's relay has closed in its life, by channel, if a scanner tells.
  virtual std::map<int, double> relay_closures() { return {}; }
  /// Makes the readout take an input's present value as zero. False if it has no such command.
  virtual bool zero(const Input& input);

  /// Attempts every step of the safe state, without needing the set-up to succeed, and again on a port
  /// opened anew if the link failed. Gives one line for each step that failed. Never throws.
  [[nodiscard]] std::vector<std::string> make_safe();
  /// For a guard: takes over the descriptor of a process that died, and keeps every wait short from now on.
  /// If that is -1 or dead, the port is opened anew.
  void take_over(int descriptor);
  /// Whether another program holds the port. It opens the port if it can, and sends nothing.
  [[nodiscard]] bool port_in_use();

  /// Of the open port, with close-on-exec set; -1 while there is none.
  [[nodiscard]] int descriptor() const;
  /// Hands the front panel back and frees the port. Never throws.
  void disconnect();

 protected:
  Instrument(InstrumentSettings settings, InstrumentContext context, const Protocol& protocol);
  [[nodiscard]] Link& link() const { return *link_; }
  [[nodiscard]] std::optional<std::size_t> spared_input() const { return spared_; }

 private:
  /// Throws SettingError for an id or range that it does not have.
  virtual void check_inputs(const std::vector<Input>& inputs) const = 0;
  /// The first exchange after opening the port or after a fault. Detail may be added to the text or left
  /// off it from call to call; any other change means another instrument.
  virtual std::string identify() = 0;
  /// After identify(), and whenever the inputs have changed.
  virtual void set_up() {}
  virtual std::vector<Reading> read_inputs() = 0;
  /// Empty only if it has no output.
  virtual std::vector<SafeStep> safe_steps() = 0;

  InstrumentSettings settings_;
  std::unique_ptr<Link> link_;
  std::optional<std::string> identity_;
  int identified_on_ = -1;  // Link::openings() at the time
  bool is_set_up_ = false;
  std::optional<std::size_t> spared_;
};

}  // namespace knudsen
