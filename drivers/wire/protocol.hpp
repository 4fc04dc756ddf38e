// How one kind of instrument uses the wire.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/wire/port.hpp"
#include "model/instrument_settings.hpp"

namespace knudsen {

using FrameTest = std::function<bool(std::string_view frame)>;

struct Protocol {
  SerialSettings serial;
  double timeout = 0.5;  // wall seconds for one reply
  std::string send_terminator = "\r";
  std::string reply_terminator;  // empty for CR, LF or both
  bool sends_xon_xoff = false;   // anywhere, even within a frame
  char padding = ' ';            // a byte that it sends in place of a space
  double pause_after_reply = 0;  // s of bench time
  /// It answers a command with ACK or NAK, and gives the reply when it is sent ENQ.
  bool needs_enquiry = false;
  std::optional<int> gpib;  // its address behind a Prologix adapter

  /// Replies say who sent them, so a late one cannot pass for another.
  bool replies_are_addressed = false;
  /// Otherwise: a harmless query whose reply looks like no reading. Instruments answer in order, so once that
  /// reply has come, no older one is left. Without one, the link waits for the line to fall silent.
  std::string marker_query;
  FrameTest is_marker_reply;

  /// What an error reply means; none for any other frame.
  std::function<std::optional<std::string>(std::string_view frame)> explain_refusal;
  /// What to check when it says nothing, besides power and baud rate.
  std::string silence_hint = "the cable";
};

/// The options that every driver takes.
std::vector<std::string> protocol_keys();
/// Throws SettingError.
Protocol with_options(Protocol protocol, const Options& options);

}  // namespace knudsen
