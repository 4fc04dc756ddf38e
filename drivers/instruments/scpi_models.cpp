#include "drivers/instruments/scpi_models.hpp"

#include <cmath>
#include <stdexcept>

namespace knudsen {
namespace {

std::vector<ScpiModel> list_scpi_models() {
  constexpr Dimension volt = Dimension::voltage;
  constexpr Dimension ohm = Dimension::resistance;
  const std::string keithley_hint = "that RS-232 is on in its menu and the cable is a straight one";
  // clang-format off
  return {
      {.driver = "keysight-34401a",
       .known_as = {"34401", "34461"},
       .serial = {.baud = 9600, .stop_bits = 2},
       .reply_terminator = "\n",
       .silence_hint = "that it is set to RS-232 with 8 bits and no parity, on a null-modem cable with DTR and DSR",
       .needs_remote = true,
       .accuracy = {{volt, 0.1, .0050, .0035}, {volt, 1, .0040, .0007}, {volt, 10, .0035, .0005},
                    {volt, 100, .0045, .0006}, {ohm, 100, .010, .004}, {ohm, 1000, .010, .001}}},
      {.driver = "keysight-34970a",
       .known_as = {"34970", "34972"},
       .serial = {.baud = 57600, .handshake = SerialSettings::Handshake::xon_xoff},
       .reply_terminator = "\n",
       .silence_hint = "that it is set to RS-232, on a null-modem cable",
       .needs_remote = true,
       .scanner = ScpiModel::Scanner::only,
       .accuracy = {{volt, 0.1, .0050, .0040}, {volt, 1, .0040, .0007}, {volt, 10, .0035, .0005},
                    {volt, 100, .0045, .0006}, {ohm, 100, .010, .004}, {ohm, 1000, .010, .001}}},
      {.driver = "keithley-2000",
       .known_as = {"MODEL 2000"},
       .serial = {.baud = 4800},
       .silence_hint = keithley_hint + R"(; it may need send_terminator = "\r")",
       .preamble = {"INIT:CONT OFF", "FORM:ELEM READ"},
       .accuracy = {{volt, 0.1, .0050, .0035}, {volt, 1, .0030, .0007}, {volt, 10, .0030, .0005},
                    {volt, 100, .0045, .0006}, {ohm, 100, .010, .004}, {ohm, 1000, .010, .001}}},
      {.driver = "keithley-2700",
       .known_as = {"MODEL 27"},
       .serial = {.baud = 4800},
       .silence_hint = keithley_hint + R"(; it may need baud = 9600 or send_terminator = "\r")",
       .scanner = ScpiModel::Scanner::optional,
       .preamble = {"INIT:CONT OFF", "FORM:ELEM READ"},
       .scan_start = {"TRAC:CLE", "TRIG:COUN 1", "SAMP:COUN {}", "ROUT:SCAN:TSO IMM", "ROUT:SCAN:LSEL INT"},
       .scan_stop = {"ROUT:SCAN:LSEL NONE"},
       .accuracy = {{volt, 0.1, .0030, .0035}, {volt, 1, .0030, .0007}, {volt, 10, .0030, .0005},
                    {volt, 100, .0045, .0009}, {ohm, 100, .010, .002}, {ohm, 1000, .010, .0006}}},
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

std::optional<Accuracy> scpi_accuracy(const ScpiModel& model, const Input& input, double value) {
  constexpr double overrange = 1.2;
  const double needed = input.range ? *input.range * (1 - 1e-9) : std::abs(value) / overrange;
  for (const RangeAccuracy& row : model.accuracy) {
    if (row.dimension != input.dimension || row.range < needed) continue;
    return Accuracy{row.percent_of_reading / 100, row.percent_of_range / 100 * row.range};
  }
  return {};
}

}  // namespace knudsen
