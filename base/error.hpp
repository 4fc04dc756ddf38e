// The failures that have their own exit code. Any other exception ends the program with 1.
// A message is one line that names the cause and the cure.
#pragma once

#include <stdexcept>

namespace knudsen {

/// Bad arguments or a bad input file: exit code 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A port or an instrument failed: exit code 3.
struct InstrumentError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Stopped by a signal: exit code 130.
struct Interrupted : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace knudsen
