#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

const Input bath_probe{.dimension = Dimension::temperature};

const std::string hello_julabo = R"(
  > status\r
  < 03 REMOTE START\r\n
  > status\r
  < 03 REMOTE START\r\n
  > version\r
  < JULABO CF31 VERSION 1.0\r\n
  > version\r
  < JULABO CF31 VERSION 1.0\r\n
)";

std::string julabo_gives(const std::string& command, const std::string& reply) {
  return "> " + command + "\\r\n< " + reply + "\\r\\n\n";
}
std::string julabo_displays(const std::string& code) { return julabo_gives("in_sp_06", code); }

TEST_CASE("A Julabo that displays °F is read in the unit that its set-point shows", "[baths]") {
  const std::string reading = julabo_gives("in_pv_00", GENERATE("68.00", "20.00"));
  Transcript bath({.driver = "julabo", .inputs = {bath_probe}},
                  hello_julabo + julabo_displays("1") + julabo_displays("1") +
                      julabo_gives("in_sp_00", "68.00") + reading + reading + reading + julabo_displays("0") +
                      julabo_gives("in_pv_00", "21.00"));
  CHECK(value_of(bath->read().at(0)) == within(293.15, 1e-9));
  CHECK(value_of(bath->read().at(0)) == within(294.15, 1e-9));
}

TEST_CASE("A Julabo's unit is not guessed, and the rig file's is tested", "[baths]") {
  const std::string reading = julabo_gives("in_pv_00", "68.00");
  const auto in_fahrenheit = [&](const std::string& setpoint) {
    return hello_julabo + julabo_displays("1") + julabo_displays("1") + julabo_gives("in_sp_00", setpoint) +
           reading;
  };
  const auto stating = [](const std::string& unit) {
    return InstrumentSettings{.driver = "julabo", .options = {{"unit", unit}}, .inputs = {bath_probe}};
  };
  Transcript far({.driver = "julabo", .inputs = {bath_probe}}, in_fahrenheit("104.00"));
  CHECK_THAT(fault_of([&] { far->read(); }).likely_cause, ContainsSubstring(R"(unit = "degF")"));
  Transcript told(stating("degF"), in_fahrenheit("104.00") + reading + reading);
  CHECK(value_of(told->read().at(0)) == within(293.15, 1e-9));
  Transcript belied(stating("degC"), in_fahrenheit("68.00"));
  CHECK_THAT(fault_of([&] { belied->read(); }).symptom, ContainsSubstring("contradicts"));
  Transcript celsius(stating("degF"), hello_julabo + julabo_displays("0") + julabo_displays("0"));
  CHECK_THAT(fault_of([&] { celsius->read(); }).symptom, ContainsSubstring("displays °C"));
}

TEST_CASE("A Julabo's input 1 is in doubt until the rig file calls it a temperature", "[baths]") {
  const Options options = GENERATE(Options{}, Options{{"unit", "degC"}});
  const std::string reading = julabo_gives("in_pv_01", "35.00");
  Transcript bath({.driver = "julabo", .options = options, .inputs = {{"1", Dimension::temperature}}},
                  hello_julabo + julabo_displays("0") + julabo_displays("0") + reading + reading);
  CHECK(value_of(bath->read().at(0)) == within(308.15, 1e-9));
  CHECK((bath.logged("doubt").find("heating power") != std::string::npos) == options.empty());
}

TEST_CASE("A Julabo that ignores small letters gets capitals", "[baths]") {
  const std::string version = julabo_gives("VERSION", R"(JULABO CF31 \xb0)");
  Transcript bath({.driver = "julabo"}, "> status\\r\n.\n> status\\r\n.\n" +
                                            julabo_gives("STATUS", "-08 INVALID COMMAND") +
                                            julabo_gives("STATUS", "01 MANUAL START") + version + version +
                                            julabo_gives("IN_SP_06", "0"));
  CHECK(bath->identity() == R"(Julabo: JULABO CF31 \xb0)");
  CHECK(bath.logged("notice").empty());
}

TEST_CASE("A Lauda's status may look like a temperature, and is never taken for one", "[baths]") {
  Transcript bath({.driver = "lauda", .inputs = {bath_probe}}, R"(
    > STATUS\r\n
    < 000.00\r\n
    > TYPE\r\n
    < ECO\r\n
    > TYPE\r\n
    < ECO\r\n
    > IN_PV_00\r\n
    < 020.00\r\n
    > IN_PV_00\r\n
    < 000.00\r\n
    > IN_PV_00\r\n
    < 020.00\r\n
  )");
  CHECK(value_of(bath->read().at(0)) == within(293.15, 1e-9));
  CHECK(bath.logged("notice").empty());
}

TEST_CASE("A Julabo is read through its handshake bytes, and its alarm is no temperature", "[baths]") {
  Transcript bath({.driver = "julabo", .inputs = {bath_probe}},
                  hello_julabo + julabo_displays("0") + julabo_displays("0") + R"(
    > in_pv_00\r
    < \x1325.\x1103\r\n
    > in_pv_00\r
    < 25.03\r\n\x11
    > in_sp_06\r
    < 0\r\n
    > in_pv_00\r
    < -01 LOW LEVEL ALARM\r\n
    > status\r
    < -01 LOW LEVEL ALARM\r\n
    > in_pv_00\r
    < -01 LOW LEVEL ALARM\r\n
    > status\r
    < -01 LOW LEVEL ALARM\r\n
    > in_pv_00\r
    < -01 LOW LEVEL ALARM\r\n
  )");
  CHECK(bath->description() == "device (julabo on /dev/scripted, 4800 7E1 RTS/CTS)");
  CHECK(bath->identity() == "Julabo: JULABO CF31 VERSION 1.0");
  CHECK(value_of(bath->read().at(0)) == within(298.18, 1e-9));
  CHECK_THAT(fault_of([&] { bath->read(); }).symptom, ContainsSubstring("LOW LEVEL ALARM"));
}

TEST_CASE("A Julabo's missing probe gives no value", "[baths]") {
  Transcript bath(
      {.driver = "julabo", .options = {{"upper_case", "true"}}, .inputs = {{"2", Dimension::temperature}}},
      R"(
    > STATUS\r
    < 01 MANUAL START\r\n
    > VERSION\r
    .
    > STATUS\r
    < -08 INVALID COMMAND\r\n
    > IN_SP_06\r
    .
    > STATUS\r
    < -08 INVALID COMMAND\r\n
    > IN_SP_06\r
    .
    > STATUS\r
    < -08 INVALID COMMAND\r\n
    > IN_PV_02\r
    < ---.--\r\n
    > IN_PV_02\r
    < ---.--\r\n
  )");
  CHECK(bath->read().at(0).problem == "no probe is connected");
}

TEST_CASE("A damaged name does not make a bath a stranger later", "[baths]") {
  Transcript bath({.driver = "lauda"}, R"(
    > STATUS\r\n
    < 0\r\n
    > TYPE\r\n
    < CO\r\n
    > TYPE\r\n
    < ECO\r\n
  )");
  CHECK(bath->identity() == "Lauda");
}

TEST_CASE("A Lauda is read, and its errors are explained", "[baths]") {
  Transcript bath({.driver = "lauda", .inputs = {bath_probe}}, R"(
    > STATUS\r\n
    < 0\r\n
    > TYPE\r\n
    < ECO\r\n
    > TYPE\r\n
    < ECO\r\n
    > IN_PV_00\r\n
    < 025.03\r\n
    > IN_PV_00\r\n
    < 025.03\r\n
    > IN_PV_10\r\n
    < ERR_3\r\n
    > STATUS\r\n
    < 0\r\n
    > IN_PV_10\r\n
    < ERR_3\r\n
    > STATUS\r\n
    < 0\r\n
    > IN_PV_10\r\n
    < ERR_3\r\n
  )");
  CHECK(bath->identity() == "Lauda: ECO");
  CHECK(value_of(bath->read().at(0)) == within(298.18, 1e-9));
  bath->set_inputs({{"10", Dimension::temperature}});
  CHECK_THAT(fault_of([&] { bath->read(); }).likely_cause, ContainsSubstring("does not know the command"));
}

}  // namespace
}  // namespace knudsen::test
