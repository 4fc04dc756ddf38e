// Input and output on a terminal or a socket, by poll. libserial's own reads can outlive their timeout
// and take an unplugged adapter for silence, and its writes have no timeout.
#pragma once

#include "base/descriptor.hpp"
#include "drivers/wire/port.hpp"

namespace knudsen {

/// `stream` is non-blocking. `claim` is merely kept open as long. Destruction lifts the port's locks and
/// ends a connection, even if another process has a copy of the descriptor.
std::unique_ptr<Port> make_descriptor_port(Descriptor stream, Descriptor claim = Descriptor());

/// The events that poll reports; 0 once `wait` seconds are up.
int await_descriptor(int descriptor, short events, double wait);

std::string system_reason(int error_number);

}  // namespace knudsen
