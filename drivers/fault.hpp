#pragma once

#include <string>

#include "base/error.hpp"

namespace knudsen {

/// Every failure of a port or an instrument. The message names the instrument, port, line settings,
/// command and bytes received, and ends with the likely cause.
struct InstrumentFault : InstrumentError {
  enum class Kind {
    unavailable,  // the port cannot be opened, or has gone; the next call tries to open it again
    in_use,       // another program holds the port
    silent,       // no reply
    garbled,      // bytes came, but no well-formed reply
    refused,      // it understood and said no, or did not do as told
    replaced,     // another instrument answers than before the port was lost
  };

  InstrumentFault(Kind fault, std::string what_happened, std::string cause)
      : InstrumentError(cause.empty() ? what_happened : what_happened + "; " + cause),
        kind(fault),
        symptom(std::move(what_happened)),
        likely_cause(std::move(cause)) {}

  Kind kind;
  std::string symptom;
  std::string likely_cause;  // with its cure; may be empty
};

}  // namespace knudsen
