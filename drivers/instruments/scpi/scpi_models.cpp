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
       .known_as = {"34970", "34972", "DAQ970", "DAQ973"},
       .serial = {.baud = 57600, .handshake = SerialSettings::Handshake::xon_xoff},
       .reply_terminator = "\n",
       .silence_hint = "that it is set to RS-232, on a null-modem cable",
       .needs_remote = true,
       .scanner = ScpiModel::Scanner::only,
       .closures_query = "DIAG:REL:CYCL?"},
      {.driver = "keithley-2000",
       .known_as = {"MODEL 2000"},
       .serial = {.baud = 4800},
       .acts_at_cr = true,
       .silence_hint = keithley_hint,
       .preamble = {"INIT:CONT OFF", "FORM:ELEM READ"}},
      {.driver = "keithley-2700",
       .known_as = {"MODEL 27"},
       .serial = {.baud = 4800, .handshake = SerialSettings::Handshake::xon_xoff},
       .acts_at_cr = true,
       .silence_hint = keithley_hint + "; it may need baud = 9600",
       .scanner = ScpiModel::Scanner::optional,
       .preamble = {"INIT:CONT OFF", "FORM:ELEM READ"},
       .scan_start = {"TRAC:CLE", "TRIG:COUN 1", "SAMP:COUN {}", "ROUT:SCAN:TSO IMM", "ROUT:SCAN:LSEL INT"},
       .scan_stop = {"ROUT:SCAN:LSEL NONE"},
       .shortest_scan = 2,
       .closures_query = "ROUT:CLOS:COUN?"},
      {.driver = "scpi",
       .silence_hint = R"(the cable; it may need remote = true or send_terminator = "\r")",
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
