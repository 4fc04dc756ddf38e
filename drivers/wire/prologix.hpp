// GPIB instruments behind a Prologix adapter, whose one port they share.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "drivers/wire/port.hpp"

namespace knudsen {

/// Carries lines to and from the instrument at `address`, and fetches a reply for each line with a "?".
/// The first instrument on a port calls `open_adapter`; after that, each may be used on its own thread.
/// `note` is told what is said to the adapter itself. Throws PortError.
std::unique_ptr<Port> open_gpib_port(const std::string& port, int address,
                                     const std::function<std::unique_ptr<Port>()>& open_adapter,
                                     std::function<void(std::string_view)> note);

/// What makes the adapter hand that instrument's front panel back.
std::string gpib_go_to_local(int address);

}  // namespace knudsen
