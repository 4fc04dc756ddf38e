// What differs from one SCPI meter to the next.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "drivers/wire/port.hpp"

namespace knudsen {

struct ScpiModel {
  enum class Scanner { none, optional, only };

  std::string driver;
  std::vector<std::string> known_as;  // in the reply to *IDN?; empty for a meter of any make
  SerialSettings serial;
  bool acts_at_cr = false;       // on RS-232, where the others act at LF
  std::string reply_terminator;  // empty for CR, LF or both
  std::string silence_hint;
  bool needs_remote = false;  // on a serial port
  Scanner scanner = Scanner::none;
  std::vector<std::string> preamble;
  /// After the scan list is set; {} stands for the number of channels.
  std::vector<std::string> scan_start;
  /// Back to single readings.
  std::vector<std::string> scan_stop;
  std::size_t shortest_scan = 1;  // channels
  std::string closures_query;     // takes a channel
};

/// `driver` is one that the registry gives to make_scpi_meter().
const ScpiModel& scpi_model(std::string_view driver);

}  // namespace knudsen
