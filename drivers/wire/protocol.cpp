#include "drivers/wire/protocol.hpp"

#include <fmt/format.h>

#include "drivers/options.hpp"

namespace knudsen {
namespace {

SerialSettings serial_with_options(SerialSettings serial, const Options& options) {
  serial.baud = integer_option(options, "baud", 300, 230400).value_or(serial.baud);
  if (!is_standard_baud(serial.baud)) {
    throw SettingError("baud", fmt::format("baud is {}; expected a standard rate such as 9600", serial.baud));
  }
  serial.data_bits = integer_option(options, "data_bits", 7, 8).value_or(serial.data_bits);
  serial.stop_bits = integer_option(options, "stop_bits", 1, 2).value_or(serial.stop_bits);
  if (const auto parity = choice_option(options, "parity", {"none", "even", "odd"})) {
    serial.parity = static_cast<SerialSettings::Parity>(*parity);
  }
  if (const auto handshake = choice_option(options, "handshake", {"none", "rts-cts", "xon-xoff"})) {
    serial.handshake = static_cast<SerialSettings::Handshake>(*handshake);
  }
  return serial;
}

double parse_timeout(const std::string& text) {
  double timeout = 0;
  try {
    timeout = parse_quantity(text, Dimension::time);
  } catch (const InputError& error) {
    throw SettingError("timeout", fmt::format("timeout: {}", error.what()));
  }
  if (timeout < 0.001 || timeout > 60) {
    throw SettingError("timeout", fmt::format("timeout is {} s; expected 1 ms to 60 s", timeout));
  }
  return timeout;
}

void read_terminator(const Options& options, const std::string& key, std::string& terminator) {
  terminator = text_option(options, key).value_or(terminator);
  if (terminator.find('\\') != std::string::npos) {
    throw SettingError(key, key + R"( holds a backslash; write it in double quotes, as in "\r\n")");
  }
}

}  // namespace

std::vector<std::string> protocol_keys() {
  return {"baud",      "data_bits", "parity",          "stop_bits",
          "handshake", "timeout",   "send_terminator", "reply_terminator"};
}

Protocol with_options(Protocol protocol, const Options& options) {
  protocol.serial = serial_with_options(protocol.serial, options);
  if (const auto timeout = text_option(options, "timeout")) protocol.timeout = parse_timeout(*timeout);
  read_terminator(options, "send_terminator", protocol.send_terminator);
  read_terminator(options, "reply_terminator", protocol.reply_terminator);
  return protocol;
}

}  // namespace knudsen
