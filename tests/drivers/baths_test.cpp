#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

const Input bath_probe{.dimension = Dimension::temperature};

TEST_CASE("A Julabo is read through its handshake bytes, and its alarm is no temperature", "[baths]") {
  Transcript bath({.driver = "julabo", .inputs = {bath_probe}}, R"(
    > status\r
    < 03 REMOTE START\r\n
    > version\r
    < JULABO CF31 VERSION 1.0\r\n
    > version\r
    < JULABO CF31 VERSION 1.0\r\n
    > in_pv_00\r
    < \x1325.\x1103\r\n
    > in_pv_00\r
    < 25.03\r\n\x11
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
