// What passes between a program that has gas on and its knudsen-guard. The guard reads its orders from
// stdin, and sends back each message that comes on its socket, as a receipt.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "base/descriptor.hpp"

namespace knudsen {

/// Seconds of silence that make either side give up on the other. Of the promised 10, the flows then
/// take 3 to die away, and 2 are spare for a busy machine.
inline constexpr double hang_limit = 5;
/// Seconds in which the guard is done with the instruments, whatever they do.
inline constexpr double rescue_limit = 8;

struct GuardOrders {
  std::string rig_file;
  std::string rig_text;
  std::string store;           // for the gas mark; may be empty
  std::string notify_program;  // likewise
  pid_t process = 0;           // the one to watch
};

std::string encode_orders(const GuardOrders& orders);
GuardOrders decode_orders(std::string_view text);

struct GuardMessage {
  enum class Kind : std::int64_t { greeting, beat, port };

  Kind kind = Kind::greeting;
  std::int64_t number = 0;  // of a beat, the run; of a port, the instrument
  std::int64_t serial = 0;
};

/// Never waits. A port's message without a descriptor has the guard drop its copy.
void send_guard_message(int socket, GuardMessage message, int descriptor = -1);

struct GuardDelivery {
  std::optional<GuardMessage> message;
  Descriptor descriptor;
  bool closed = false;  // the other side has gone, and all that it sent has been read
};

/// Waits for one message, for `wait` seconds at most.
GuardDelivery receive_guard_message(int socket, double wait);

}  // namespace knudsen
