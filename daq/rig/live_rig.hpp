// A rig with its instruments attached.
#pragma once

#include <functional>
#include <memory>

#include "base/clock.hpp"
#include "daq/rig/scan_pace.hpp"
#include "daq/rig/snapshot.hpp"
#include "db/notebook.hpp"
#include "drivers/instrument.hpp"

namespace knudsen {

/// One thread uses it. A port is opened when it is first needed. Destruction frees the ports and leaves
/// the gas as it is: SafeState (daq/safety/safety.hpp) is what shuts it off.
class LiveRig {
 public:
  /// Records the traffic in `trace_file`, if one is named.
  explicit LiveRig(Rig rig, const std::optional<std::string>& trace_file = {});
  LiveRig(const LiveRig&) = delete;
  LiveRig& operator=(const LiveRig&) = delete;
  ~LiveRig();

  /// Once connected, with each gas's full scale as its controller reports it.
  [[nodiscard]] const Rig& rig() const;
  [[nodiscard]] const Clock& clock() const;

  /// Connects every instrument and flow unit, and moves nothing. Throws InstrumentError.
  std::vector<InstrumentIdentity> connect();
  /// The same for one instrument; gives its identity.
  std::string connect(std::string_view instrument);

  /// Reads all ports at once, and throws no InstrumentError: what fails is missing, with the reason.
  /// An instrument that has failed is retried in the background and holds up no later poll.
  Snapshot poll(Scan scan = Scan::all);

  /// What has happened since the last call, timed by clock(): "gap" when an instrument or channel stops
  /// giving values, "recovered" when it is back, and the kinds of WireEvent. Floods are thinned.
  std::vector<Event> take_events();

  // These throw InstrumentError unless the instrument confirms, and may then be called again.
  /// In Pa m³/s; a gas that is not named gets zero. Selects a controller's gas before it opens, skips
  /// set-points that stand already, and lowers flows before it raises others. Each lowering gets its own
  /// attempt, and if one fails nothing is raised. The range is the caller's to check.
  void set_flows(const SpeciesValues& flows);
  /// The pressure controller's set-point, in Pa as the pressure channel reads. Zero stops its loop.
  void set_pressure(double pressure);

  /// Shuts off all gas, on all ports at once, each step with its own attempt. One line for each that failed.
  [[nodiscard]] std::vector<std::string> make_safe();
  /// Frees the ports, until one is needed again.
  void disconnect();

  /// For what only one command needs. Good until the next poll.
  Instrument& instrument(std::string_view name);

  /// Told of each open port now, and from any thread of each that opens or (with -1) is about to close.
  /// `instrument` counts through Rig::instruments.
  using PortWatcher = std::function<void(std::size_t instrument, int descriptor)>;
  void watch_ports(PortWatcher watcher);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace knudsen
