#include "drivers/instruments/scpi/scpi_models.hpp"

#include <stdexcept>

namespace knudsen {
namespace {

std::vector<ScpiModel> list_scpi_models() {
  const std::string keithley_hint = "that RS-232 is on in its menu and the cable is a straight one";
  // clang-format off
  return {
      {.driver = "keysight-34401a",
       .known_as = {"34401", "34461"},
       .serial = {.baud = 9600, .stop_bits = 2},
       .reply_terminator = "\n",
       .silence_hint = "that it is set to RS-232 with 8 bits and no parity, on a null-modem cable with DTR and DSR",
       .needs_remote = true},
      {.driver = "keysight-34970a",
       .known_as = {"34970", "34972"},
       .serial = {.baud = 57600, .handshake = SerialSettings::Handshake::xon_xoff},
       .reply_terminator = "\n",
       .silence_hint = "that it is set to RS-232, on a null-modem cable",
       .needs_remote = true,
       .scanner = ScpiModel::Scanner::only},
      {.driver = "keithley-2000",
       .known_as = {"MODEL 2000"},
       .serial = {.baud = 4800},
       .silence_hint = keithley_hint + R"(; it may need send_terminator = "\r")",
       .preamble = {"INIT:CONT OFF", "FORM:ELEM READ"}},
      {.driver = "keithley-2700",
       .known_as = {"MODEL 27"},
       .serial = {.baud = 4800},
       .silence_hint = keithley_hint + R"(; it may need baud = 9600 or send_terminator = "\r")",
       .scanner = ScpiModel::Scanner::optional,
       .preamble = {"INIT:CONT OFF", "FORM:ELEM READ"},
       .scan_start = {"TRAC:CLE", "TRIG:COUN 1", "SAMP:COUN {}", "ROUT:SCAN:TSO IMM", "ROUT:SCAN:LSEL INT"},
       .scan_stop = {"ROUT:SCAN:LSEL NONE"}},
      {.driver = "scpi",
       .silence_hint = "the cable; it may need remote = true",
       .scanner = ScpiModel::Scanner::optional},
  };
  // clang-format on
}

}  // namespace

const ScpiModel& scpi_model(std::string_view driver) {
  static const std::vector<ScpiModel> models = list_scpi_models();
  for (const ScpiModel& model : models) {
    if (model.driver == driver) return model;
  }
  throw std::logic_error("the table of SCPI models has no row for " + std::string(driver));
}

}  // namespace knudsen
