// Runs a driver against literal wire traffic.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "drivers/registry.hpp"
#include "drivers/wire/replay.hpp"
#include "tests/support/catch.hpp"

namespace knudsen::test {

/// Each line of the script is "> sent", "< received", "." for a timeout or "! reason" for a lost port,
/// with the escapes of a trace. The test fails if the driver departs from it or leaves any of it unused.
class Transcript {
 public:
  Transcript(InstrumentSettings settings, std::string_view script);
  Transcript(const Transcript&) = delete;
  Transcript& operator=(const Transcript&) = delete;
  ~Transcript();

  Instrument* operator->() { return instrument_.get(); }
  FlowControl& flows() { return *instrument_->flow_control(); }
  /// The messages of the events of one kind, a line each.
  [[nodiscard]] std::string logged(std::string_view kind) const;

 private:
  Replay replay_;
  std::vector<WireEvent> events_;
  std::unique_ptr<Instrument> instrument_;
};

/// Fails the test unless the action throws one.
InstrumentFault fault_of(const std::function<void()>& action);

/// NaN if there is none, which equals nothing.
double value_of(const Reading& reading);

}  // namespace knudsen::test
