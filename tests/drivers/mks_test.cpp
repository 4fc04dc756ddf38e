#include "base/constants.hpp"
#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

const Input mks_gauge{.id = "1", .dimension = Dimension::pressure};
const std::string hello_pr4000 = "> ?ID\\r\n< PR42 0104 12345  \\r\n> ?ID\\r\n< PR42 0104 12345  \\r\n";

/// The first reply of its kind is asked for twice.
std::string twice(const std::string& exchange) { return exchange + '\n' + exchange + '\n'; }

TEST_CASE("A PR4000B's pressure is converted from whatever unit it is set to", "[mks]") {
  const auto [code, pascal] = GENERATE(table<std::string, double>({{"0", 0.1},
                                                                   {"1", 100},
                                                                   {"2", 1e5},
                                                                   {"3", 0.1333224},
                                                                   {"4", 133.3224},
                                                                   {"5", 133322.4},
                                                                   {"6", 1},
                                                                   {"7", 1000}}));
  Transcript readout(
      {.driver = "mks-pr4000b", .inputs = {mks_gauge}},
      hello_pr4000 + twice("> ?RG1\\r\n< 1.0000," + code + "\\r") + twice("> AV1\\r\n< +0.0105 \\r"));
  CHECK(readout->description() == "device (mks-pr4000b on /dev/scripted, 9600 7O1)");
  CHECK(value_of(readout->read().at(0)) == within(0.0105 * pascal, 1e-6));
}

TEST_CASE("A PR4000B that shows no pressure gives none", "[mks]") {
  const InstrumentSettings settings{.driver = "mks-pr4000b", .inputs = {mks_gauge}};
  SECTION("overload") {
    Transcript readout(settings,
                       hello_pr4000 + twice("> ?RG1\\r\n< 1.0000,4\\r") + twice("> AV1\\r\n< #E002\\r"));
    CHECK(readout->read().at(0).problem == "overload");
  }
  SECTION("percent") {
    Transcript readout(settings, hello_pr4000 + twice("> ?RG1\\r\n< 100.00,19\\r"));
    CHECK_THAT(fault_of([&] { readout->read(); }).likely_cause, ContainsSubstring("Torr, mbar or Pa"));
  }
}

TEST_CASE("A PR4000B takes a set-point in its own unit, is zeroed, and is made safe", "[mks][safe]") {
  Transcript readout({.driver = "mks-pr4000b", .pressure_loop = "2"},
                     hello_pr4000 + twice("> ?RG2\\r\n< 0.1333,1\\r") + R"(
    > RT,ON\r
    < \r
    > SP2,0.012\r
    < \r
    > ?SP2\r
    < +0.0120\r
    > VL2,ON\r
    < \r
    > ?VL2\r
    < ON \r
    > RT,ON\r
    < \r
    > AZ1\r
    < -12\r
    > RT,ON\r
    < \r
    > VL2,OFF\r
    < \r
    > ?VL2\r
    < ON\r
    > SP2,0\r
    < \r
    > ?SP2\r
    < +0.0000\r
    > RT,OFF\r
    < \r
  )");
  CHECK(readout->pressure_control()->set_pressure(1.2) == Approx(1.2));
  CHECK(readout->zero(mks_gauge));
  const auto failures = readout->make_safe();
  REQUIRE(failures.size() == 1);
  CHECK_THAT(failures[0], ContainsSubstring("close valve 2") && ContainsSubstring("reads back as ON"));
}

TEST_CASE("A PR4000B on RS-485 is addressed", "[mks]") {
  Transcript readout({.driver = "mks-pr4000b", .options = {{"address", "3"}}},
                     twice("> @03?ID\\r\n< PR42 0104 12345\\r"));
  CHECK(readout->identity() == "PR42 0104 12345");
}

const std::string hello_946 = R"(
  > @253U?;FF
  < @253ACKTORR;FF
  > @253SN?;FF
  < @253ACK1106031428;FF
  > @253SN?;FF
  < @253ACK1106031428;FF
)";

TEST_CASE("A 946's pressure follows a change of unit on its front panel", "[mks]") {
  Transcript readout({.driver = "mks-946", .inputs = {{"B1", Dimension::pressure}}}, hello_946 + R"(
    > @253U?;FF
    < @253ACKTORR;FF
    > @253PR3?;FF
    < @253ACK1.050E-2;FF
    > @253PR3?;FF
    < @253ACK1.050E-2;FF
    > @253U?;FF
    < @253ACKmBAR;FF
    > @253PR3?;FF
    < @001ACK7.00E+02;FF@253ACK1.40e-02;FF
    > @253PR3?;FF
    < @001ACK7.00E+02;FF@253ACK1.40e-02;FF
    > @253U?;FF
    < 253ACKMICRON;FF
    > @253PR3?;FF
    < 253ACK1.05E+1;FF
    > @253PR3?;FF
    < 253ACK1.05E+1;FF
    > @253U?;FF
    < @253ACKPASCAL;FF
    > @253PR3?;FF
    < @253ACK1.4E+0;FF
    > @253PR3?;FF
    < @253ACK1.4E+0;FF
  )");
  CHECK(readout->identity() == "MKS 946 at address 253, serial 1106031428");
  for (int i = 0; i < 4; ++i) CHECK(value_of(readout->read().at(0)) == within(1.4, 1e-4));
}

TEST_CASE("No word from a 937B is a pressure", "[mks]") {
  const std::string word = GENERATE("ATM", "OVER", "OFF", "WAIT", "MISCONN", "NOGAUGE", "RP_OFF", "CTRL_OFF",
                                    "PROT_OFF", "LO<E-11", "<1.00E-4");
  Transcript readout({.driver = "mks-937b", .options = {{"address", "7"}}, .inputs = {mks_gauge}}, R"(
    > @007U?;FF
    < @007ACKTORR;FF
    > @007SN?;FF
    < @007NAK160;FF
    > @007U?;FF
    < @007ACKTORR;FF
    > @007U?;FF
    < @007ACKTORR;FF
  )" + twice("> @007PR1?;FF\n< @007ACK" + word + ";FF"));
  const Reading reading = readout->read().at(0);
  CHECK_FALSE(reading.value);
  CHECK(reading.problem == "the readout shows " + word);
}

TEST_CASE("A 946's pressure loop is off until the rig file opts in", "[mks]") {
  InstrumentSettings settings{
      .name = "readout", .driver = "mks-946", .port = "/dev/unused", .pressure_loop = "1"};
  CHECK_THROWS_WITH(make_instrument(settings), ContainsSubstring("allow_unconfirmed = true"));
  settings.options["allow_unconfirmed"] = "true";
  Transcript readout(settings, hello_946 + R"(
    > @253PID!OFF;FF
    < @253ACKOFF;FF
    > @253PID?;FF
    < @253ACKOFF;FF
    > @253U?;FF
    < @253ACKTORR;FF
    > @253RCP!1;FF
    < @253ACK1;FF
    > @253RPCH!A1;FF
    < @253ACK1:A1;FF
    > @253RPSP!9.00E-03;FF
    < @253ACK1:9.00E-03;FF
    > @253RPSP?;FF
    < @253ACK2:5.00E-01;FF@253ACK1:9.00E-03;FF
    > @253PID!ON;FF
    < @253ACKON;FF
    > @253PID?;FF
    < @253ACKON;FF
    > @253PID!OFF;FF
    < @253ACKOFF;FF
    > @253PID?;FF
    < @253ACKOFF;FF
  )");
  CHECK(readout->pressure_control()->set_pressure(1.2) == within(1.19990, 1e-5));
  CHECK(readout->make_safe().empty());
}

TEST_CASE("A 946 runs a flow controller, and is made safe", "[mks][safe]") {
  Transcript readout({.driver = "mks-946", .flow_units = {{"3", 100 * sccm}}}, hello_946 + R"(
    > @253QSP3!1.00E+01;FF
    < @253ACK1.00E+01;FF
    > @253QSP3?;FF
    < @253ACK1.00E+01;FF
    > @253QMD3!SETPOINT;FF
    < @253ACKSETPOINT;FF
    > @253QMD3?;FF
    < @253ACKSetpoint;FF
    > @253FR3?;FF
    < @253ACK9.98E+00;FF
    > @253FR3?;FF
    < @253ACK9.98E+00;FF
    > @253QSP3?;FF
    < @253ACK1.00E+01;FF
    > @253QSP3?;FF
    < @253ACK1.00E+01;FF
    > @253QMD3!CLOSE;FF
    .
    > @253QMD3!CLOSE;FF
    .
    > @253QMD3!CLOSE;FF
    .
    > @253QSP3!0.00E+00;FF
    < @253ACK0.00E+00;FF
    > @253QSP3?;FF
    < @253ACK0.00E+00;FF
    > @253QMD3!CLOSE;FF
    .
    > @253QMD3!CLOSE;FF
    .
    > @253QMD3!CLOSE;FF
    .
  )");
  CHECK(readout.flows().set_flow("3", 10 * sccm) == Approx(10 * sccm));
  CHECK(readout.flows().read_flow("3").flow == Approx(9.98 * sccm));
  const auto failures = readout->make_safe();
  REQUIRE(failures.size() == 1);
  CHECK_THAT(failures[0], ContainsSubstring("close the valve on channel 3"));
}

/// A write that is acknowledged with `ack`, to a 946 that does not know the query for it.
std::string unreadable_946_write(const std::string& name, const std::string& value, const std::string& ack) {
  return "> @253" + name + '!' + value + ";FF\n< @253ACK" + ack + ";FF\n> @253" + name +
         "?;FF\n< @253NAK160;FF\n";
}

TEST_CASE("A 946 that reads no setting back is taken at its ACK", "[mks][safe]") {
  const bool echoes = GENERATE(true, false);
  const auto write = [&](const std::string& name, const std::string& value) {
    return unreadable_946_write(name, value, echoes ? value : "");
  };
  const std::string flow = "> @253FR3?;FF\n< @253ACK9.98E+00;FF\n";
  const std::string no_setpoint = twice("> @253QSP3?;FF\n< @253NAK160;FF");
  Transcript readout(
      {.driver = "mks-946",
       .options = {{"allow_unconfirmed", "true"}},
       .flow_units = {{"3", 100 * sccm}},
       .pressure_loop = "1"},
      hello_946 + flow + flow + no_setpoint + write("QSP3", "1.00E+01") + write("QMD3", "SETPOINT") + flow +
          "> @253QSP3?;FF\n< @253NAK160;FF\n" + write("PID", "OFF") + R"(
    > @253U?;FF
    < @253ACKPASCAL;FF
    > @253RCP!1;FF
    < @253ACK1;FF
    > @253RPCH!A1;FF
    < @253ACKA1;FF
  )" + write("RPSP", "1.20E+00") +
          write("PID", "ON") + write("PID", "OFF") + write("QMD3", "CLOSE") + write("QSP3", "0.00E+00"));
  const FlowReading found = readout.flows().read_flow("3");
  CHECK(found.flow == Approx(9.98 * sccm));
  CHECK_FALSE(found.setpoint);
  CHECK(readout.flows().set_flow("3", 10 * sccm) == Approx(10 * sccm));
  CHECK(readout.flows().read_flow("3").setpoint.value_or(0) == Approx(10 * sccm));
  CHECK(readout->pressure_control()->set_pressure(1.2) == Approx(1.2));
  CHECK(readout->make_safe().empty());
}

TEST_CASE("A shut-off that met a dead link is tried again before it is given up", "[mks][safe]") {
  const std::string unheard = "> RT,ON\\r\n.\n";
  const std::string rest =
      "> VL1,OFF\\r\n< \\r\n> ?VL1\\r\n< OFF\\r\n> SP1,0\\r\n< \\r\n> ?SP1\\r\n< +0.0000\\r\n";
  Transcript readout(
      {.driver = "mks-pr4000b", .pressure_loop = "1"},
      unheard + unheard + unheard + "+ anew\n" + rest + "> RT,ON\\r\n< \\r\n> RT,OFF\\r\n< \\r");
  CHECK(readout->make_safe().empty());
}

TEST_CASE("A 946's ACK of something else confirms nothing", "[mks][safe]") {
  Transcript readout(
      {.driver = "mks-946", .flow_units = {{"3", 100 * sccm}}},
      unreadable_946_write("QMD3", "CLOSE", "OPEN") + unreadable_946_write("QSP3", "0.00E+00", "1.00E+01"));
  CHECK(readout->make_safe().size() == 2);
}

TEST_CASE("A readout that is only read has nothing to make safe", "[mks][safe]") {
  Transcript readout({.driver = GENERATE("mks-946", "mks-pr4000b"), .inputs = {mks_gauge}}, "");
  CHECK(readout->make_safe().empty());
}

}  // namespace
}  // namespace knudsen::test
