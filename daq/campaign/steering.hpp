// A request to the live run, followed through until what became of the gas is known.
#pragma once

#include "daq/recording/live_status.hpp"

namespace knudsen {

struct Steered {
  std::optional<LiveStatus> status;  // empty if the run has ended
  bool unsafe = false;               // the gas should be off by now, and that is not confirmed
};

/// After an abort it returns once the gas is off and the ports are free, or that is past hoping for.
/// Throws as `send_request` does, except that an abort which leaves the gas in doubt returns to say so.
Steered steer_live_run(const std::filesystem::path& store, Request request);

}  // namespace knudsen
