#include "base/text.hpp"
#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

/// Each command, followed by a look at the empty error queue.
std::string scpi_accepts(const std::vector<std::string>& commands,
                         const std::string& no_error = R"(+0,"No error"\r\n)") {
  std::string script;
  for (const std::string& command : commands) {
    script.append("> ").append(command).append("\\n\n> SYST:ERR?\\n\n< ").append(no_error).append("\n");
  }
  return script;
}

std::string scpi_is(const std::string& identity) {
  const std::string once = "> *IDN?\\n\n< " + identity + '\n';
  return once + once;
}

/// A Keithley acts at CR.
std::string for_keithley(const std::string& script) {
  std::string changed;
  for (const std::string_view line : split(script, '\n'))
    changed.append(trim(line).starts_with('>') ? replace_all(line, "\\n", "\\r") : line).append("\n");
  return changed;
}

const std::string hello_34401a = R"(
  > SYST:REM\n
  > *IDN?\n
  < HEWLETT-PACKARD,34401A,0,11-5-2\r\n
  > *IDN?\n
  < HEWLETT-PACKARD,34401A,0,11-5-2\r\n
  > SYST:REM\n
  > *CLS\n
)";
const std::string ready_34401a = hello_34401a + scpi_accepts({"CONF:VOLT:DC 10", "VOLT:DC:NPLC 10"});
const InstrumentSettings meter_34401a{.driver = "keysight-34401a", .inputs = {{.range = 10}}};

const std::string hello_34970a = R"(
  > SYST:REM\n
  > *IDN?\n
  < HEWLETT-PACKARD,34970A,0,13-2-2\r\n
  > *IDN?\n
  < HEWLETT-PACKARD,34970A,0,13-2-2\r\n
  > SYST:REM\n
  > *CLS\n
)";

TEST_CASE("A 34401A is put in remote mode, read, and handed back", "[scpi]") {
  Transcript meter(meter_34401a, ready_34401a + R"(
    > READ?\n
    < +1.05000000E-01\r\n
    > READ?\n
    < -2.50000000E-04\r\n
    > SYST:LOC\n
  )");
  CHECK(meter->description() == "device (keysight-34401a on /dev/scripted, 9600 8N2)");
  CHECK(value_of(meter->read().at(0)) == 0.105);
  CHECK(value_of(meter->read().at(0)) == -0.00025);
  CHECK(meter.logged("noise").empty());
}

TEST_CASE("A 34970A's scan comes back in channel order, and each value goes to its input", "[scpi]") {
  Transcript meter({.driver = "keysight-34970a",
                    .inputs = {{"104", Dimension::resistance, 100},
                               {"101", Dimension::voltage, 10},
                               {"102"},
                               {"101", Dimension::voltage, 10}}},
                   hello_34970a +
                       scpi_accepts({"CONF:VOLT:DC 10,(@101)", "VOLT:DC:NPLC 1,(@101)", "CONF:VOLT:DC (@102)",
                                     "VOLT:DC:NPLC 1,(@102)", "CONF:FRES 100,(@104)", "FRES:NPLC 1,(@104)",
                                     "ROUT:SCAN (@101,102,104)"}) +
                       R"(
    > READ?\n
    < +9.90000000E+37,+1.07793500E+02\r\n
    .
    > *IDN?\n
    < HEWLETT-PACKARD,34970A,0,13-2-2\r\n
    > READ?\n
    < +1.05000000E-01,+9.90000000E+37,+1.07793500E+02\r\n
    > SYST:REM\n
    > *CLS\n
  )" + scpi_accepts({"CONF:RES (@102)", "RES:NPLC 10,(@102)", "ROUT:SCAN (@102)"}) +
                       R"(
    > READ?\n
    < +1.17470000E+02\r\n
    > SYST:LOC\n
  )");
  const auto readings = meter->read();
  REQUIRE(readings.size() == 4);
  CHECK(value_of(readings[0]) == 107.7935);
  CHECK(value_of(readings[1]) == 0.105);
  CHECK(readings[2].problem == "overload");
  CHECK(value_of(readings[3]) == 0.105);
  meter->set_inputs({{.id = "102", .dimension = Dimension::resistance, .four_wire = false}});
  CHECK(value_of(meter->read().at(0)) == 117.47);
}

TEST_CASE("No spelling of an overload is a voltage", "[scpi]") {
  const std::string reply =
      GENERATE("+9.90000000E+37", "-9.90000000E+37", "+9.9E37", "+9.9E37VDC", "+9.91000000E+37");
  Transcript meter(meter_34401a, ready_34401a + "> READ?\\n\n< " + reply + "\\r\\n\n> SYST:LOC\\n");
  const Reading reading = meter->read().at(0);
  CHECK_FALSE(reading.value);
  CHECK(reading.problem == "overload");
}

TEST_CASE("A Keithley is read with any line ending and any elements", "[scpi]") {
  const std::string end = GENERATE(R"(\r)", R"(\n)", R"(\r\n)", R"(\n\r)", "\\r\n< \\n");
  const std::string reply = GENERATE("+1.23456789E+00", "+1.23456789E+00VDC, 0INTCHAN",
                                     "+1.23456789E+00VDC, +11.664SECS, +236RDNG, 000, 0000LIMITS",
                                     "+1.23456789E+00VDC,+11.664SECS,+00236RDNG#");
  Transcript meter(
      {.driver = "keithley-2000", .options = {{"nplc", "5"}}, .inputs = {{}}},
      for_keithley(scpi_is("KEITHLEY INSTRUMENTS INC.,MODEL 2000,1234567,A08 /A02" + end) + "> *CLS\\n\n" +
                   scpi_accepts({"INIT:CONT OFF", "FORM:ELEM READ", "CONF:VOLT:DC", "VOLT:DC:NPLC 5"},
                                R"(0,"No error")" + end) +
                   "> READ?\\n\n< " + reply + end + "\n> READ?\\n\n< +2.00000000E+00" + end.substr(0, 2)));
  CHECK(value_of(meter->read().at(0)) == 1.23456789);
  CHECK(value_of(meter->read().at(0)) == 2);
  CHECK(meter.logged("noise").empty());
}

TEST_CASE("A Keithley 2700 scans, and ohms never pass for volts", "[scpi]") {
  const std::string identity = "> *IDN?\\n\n< KEITHLEY INSTRUMENTS INC.,MODEL 2700,1234567,B09 /A02\\r\n";
  Transcript meter(
      {.driver = "keithley-2700", .inputs = {{"101"}, {"102", Dimension::resistance}}},
      for_keithley(identity + identity + "> *CLS\\n\n" +
                   scpi_accepts({"INIT:CONT OFF", "FORM:ELEM READ", "ROUT:SCAN:LSEL NONE",
                                 "CONF:VOLT:DC (@101)", "VOLT:DC:NPLC 1,(@101)", "CONF:FRES (@102)",
                                 "FRES:NPLC 1,(@102)", "ROUT:SCAN (@101,102)", "TRAC:CLE", "TRIG:COUN 1",
                                 "SAMP:COUN 2", "ROUT:SCAN:TSO IMM", "ROUT:SCAN:LSEL INT"}) +
                   "> READ?\\n\n< +1.07793500E+02OHM4W,+1.00000000E-03VDC\\r\n.\n" + identity +
                   "> READ?\\n\n< +1.00000000E-03VDC,+0.000SECS,101,+1.07793500E+02OHM4W,+0.100SECS,102\\r"));
  const auto readings = meter->read();
  CHECK(value_of(readings.at(0)) == 0.001);
  CHECK(value_of(readings.at(1)) == 107.7935);
}

TEST_CASE("A meter of any make is asked for as little as possible, one function after the other", "[scpi]") {
  Transcript meter(
      {.driver = "scpi", .inputs = {{}, {.dimension = Dimension::current}}},
      scpi_is("ACME,DMM 5,17,1.0\\n") + "> *CLS\\n\n" + scpi_accepts({"CONF:VOLT:DC", "CONF:VOLT:DC"}) +
          "> READ?\\n\n< 1.050000e-01\\n\n> READ?\\n\n< 1.050000e-01\\n\n" + scpi_accepts({"CONF:CURR:DC"}) +
          "> READ?\\n\n< 8.500000e-03\\n\n> READ?\\n\n< 8.500000e-03\\n");
  const auto readings = meter->read();
  CHECK(value_of(readings.at(0)) == 0.105);
  CHECK(value_of(readings.at(1)) == 0.0085);
}

TEST_CASE("A meter of any make may write any decimal", "[scpi]") {
  const auto [text, value] = GENERATE(
      table<std::string, double>({{"0.105", 0.105}, {"1.05E-1", 0.105}, {"-105e-3", -0.105}, {"105", 105}}));
  const std::string reading = "> READ?\\n\n< " + text + "\\n\n";
  Transcript meter(
      {.driver = "scpi", .inputs = {{}}},
      scpi_is("ACME,DMM 5,17,1.0\\n") + "> *CLS\\n\n" + scpi_accepts({"CONF:VOLT:DC"}) + reading + reading);
  CHECK(value_of(meter->read().at(0)) == value);
}

TEST_CASE("Even a named meter's first reading is asked for again if it is damaged", "[scpi]") {
  const std::string damaged = GENERATE("+1.5000000E-01", "+1.05000000E-011", "+9.0000000E+37");
  Transcript meter(meter_34401a, ready_34401a + "> READ?\\n\n< " + damaged + R"(\r\n
    > READ?\n
    < +1.05000000E-01\r\n
    > SYST:LOC\n
  )");
  CHECK(value_of(meter->read().at(0)) == 0.105);
}

TEST_CASE("Remote mode is for serial ports, unless the rig file says otherwise", "[scpi]") {
  InstrumentSettings settings{.driver = "keysight-34401a", .port = "tcp://meter.invalid:5025"};
  const std::string identity = scpi_is("Keysight Technologies,34461A,MY1,A.02\\n");
  std::string script = identity;
  if (GENERATE(false, true)) {
    settings.options["remote"] = "true";
    script = "> SYST:REM\\n\n" + identity + "> SYST:LOC\\n";
  }
  Transcript meter(settings, script);
  CHECK(meter->identity() == "Keysight Technologies,34461A,MY1,A.02");
}

TEST_CASE("A command that the meter rejects is named with its error", "[scpi]") {
  const std::string rejected = R"(
    > CONF:VOLT:DC (@301)\n
    > SYST:ERR?\n
    < +111,"Channel list: slot number out of range"\r\n
    > *CLS\n
  )";
  Transcript meter({.driver = "keysight-34970a", .inputs = {{"301"}}},
                   hello_34970a + rejected + rejected + "> SYST:LOC\\n");
  const auto fault = fault_of([&] { meter->read(); });
  CHECK(fault.kind == InstrumentFault::Kind::refused);
  CHECK_THAT(fault.symptom, ContainsSubstring("CONF:VOLT:DC (@301)") && ContainsSubstring("slot number"));
}

TEST_CASE("A meter that fell back to local mode explains itself and is set up again", "[scpi]") {
  const std::string unanswered = "> READ?\\n\n.\n> *IDN?\\n\n< HEWLETT-PACKARD,34401A,0,11-5-2\\r\\n\n";
  Transcript meter(meter_34401a, ready_34401a + unanswered + unanswered + "> READ?\\n\n." + R"(
    > SYST:ERR?\n
    < +550,"Command not allowed in local"\r\n
  )" + hello_34401a + R"(
    > CONF:VOLT:DC 10\n
    > *IDN?\n
    < HEWLETT-PACKARD,34401A,0,11-5-2\r\n
    > SYST:ERR?\n
    < +0,"No error"\r\n
  )" + scpi_accepts({"VOLT:DC:NPLC 10"}) +
                                     "> READ?\\n\n< +1.05000000E-01\\r\\n\n> SYST:LOC\\n");
  CHECK_THAT(fault_of([&] { meter->read(); }).symptom, ContainsSubstring("not allowed in local"));
  CHECK(value_of(meter->read().at(0)) == 0.105);
}

TEST_CASE("Replies that pile up behind a stall are all discarded", "[scpi]") {
  Transcript meter(meter_34401a, ready_34401a + R"(
    > READ?\n
    .
    > *IDN?\n
    .
    > *IDN?\n
    < +7.00000000E+00\r\nHEWLETT-PACKARD,34401A,0,11-5-2\r\n
    < HEWLETT-PACKARD,34401A,0,11-5-2\r\n
    > READ?\n
    < +1.05000000E-01\r\n
    > SYST:LOC\n
  )");
  CHECK(value_of(meter->read().at(0)) == 0.105);
}

TEST_CASE("A greeting that comes after the question is no identity", "[scpi]") {
  const std::string identity =
      GENERATE("ACME,DMM 5,17,1.0", "3S Labs,DMM,0,1", R"(M\xfcller\x09AG,DMM,0,1\x00)");
  Transcript meter({.driver = "scpi"},
                   "> *IDN?\\n\n< gateway port 4001,ttyS0,9600,8N1\\r\\n\n" + scpi_is(identity + "\\n"));
  CHECK(meter->identity() == identity);
}

TEST_CASE("A Keithley 2700 closes a single channel, which it refuses to scan", "[scpi]") {
  Transcript meter(
      {.driver = "keithley-2700", .inputs = {{"102", Dimension::voltage, 10}}},
      for_keithley(scpi_is("KEITHLEY INSTRUMENTS INC.,MODEL 2700,1234567,B09 /A02\\r") + "> *CLS\\n\n" +
                   scpi_accepts({"INIT:CONT OFF", "FORM:ELEM READ", "ROUT:SCAN:LSEL NONE", "CONF:VOLT:DC 10",
                                 "VOLT:DC:NPLC 10", "SAMP:COUN 1", "ROUT:CLOS (@102)"}) +
                   R"(
    > READ?\n
    < \x13+1.05000000E-01\r\x11
    > ROUT:CLOS:COUN? (@102)\n
    < 4711\r
  )"));
  CHECK(value_of(meter->read().at(0)) == 0.105);
  CHECK(meter->relay_closures() == std::map<int, double>{{102, 4711}});
}

TEST_CASE("A DAQ970A is a 34970A, leaves out a channel that is spared, and counts its closures", "[scpi]") {
  Transcript meter(
      {.driver = "keysight-34970a", .port = "tcp://meter.invalid:5025", .inputs = {{"104"}, {"101"}}},
      scpi_is("Keysight Technologies,DAQ970A,MY58000001,A.02.01\\n") + "> *CLS\\n\n" +
          scpi_accepts({"CONF:VOLT:DC (@101)", "VOLT:DC:NPLC 1,(@101)", "CONF:VOLT:DC (@104)",
                        "VOLT:DC:NPLC 1,(@104)", "ROUT:SCAN (@101,104)", "ROUT:SCAN (@101)"}) +
          "> READ?\\n\n< +1.00000000E+00\\n\n" + scpi_accepts({"ROUT:SCAN (@101,104)"}) + R"(
    > READ?\n
    < +1.00000000E+00,+4.00000000E+00\n
    > DIAG:REL:CYCL? (@101)\n
    < +76289\n
    > DIAG:REL:CYCL? (@104)\n
    < +11055\n
  )");
  const auto spared = meter->read(0);
  CHECK_FALSE(spared.at(0).value);
  CHECK(value_of(spared.at(1)) == 1);
  CHECK(value_of(meter->read().at(0)) == 4);
  CHECK(meter->relay_closures() == std::map<int, double>{{101, 76289}, {104, 11055}});
  CHECK(meter.logged("notice").empty());
}

TEST_CASE("A source meter is sent nothing that would switch its output on", "[scpi]") {
  const std::string identity =
      GENERATE("KEITHLEY INSTRUMENTS INC.,MODEL 2400,1,C30", "KEITHLEY INSTRUMENTS,MODEL 2450,1,1.0.0i",
               "Keithley Instruments Inc., Model 2602B, 1, 3.2", "Keysight Technologies,B2901A,MY1,3.4");
  Transcript meter({.driver = "scpi", .inputs = {{}}}, scpi_is(identity + "\\n"));
  CHECK_THAT(fault_of([&] { meter->read(); }).symptom, ContainsSubstring("switch its output on"));
}

TEST_CASE("A failed *IDN? or set-up is explained, from the error queue if that answers", "[scpi]") {
  const InstrumentSettings settings{.driver = "scpi", .inputs = {{}}};
  const std::string unanswered = "> *IDN?\\n\n.\n> *IDN?\\n\n.\n> *IDN?\\n\n.\n> SYST:ERR?\\n\n";
  const std::string hello = scpi_is("KEITHLEY INSTRUMENTS,MODEL DMM6500,1,1.7\\n") + "> *CLS\\n\n";
  const std::string configure = "> CONF:VOLT:DC\\n\n> SYST:ERR?\\n\n";
  const std::string unknown =
      configure + "< -113,\"Undefined header;1;2025/01/01 12:00:00.000\"\\n\n> *CLS\\n\n";
  const std::string marker = "> *IDN?\\n\n< KEITHLEY INSTRUMENTS,MODEL DMM6500,1,1.7\\n\n";
  const std::string no_queue = ".\n" + marker + "> SYST:ERR?\\n\n";
  const auto [script, cause] = GENERATE_COPY(table<std::string, std::string>(
      {{unanswered + "< +550,\"Command not allowed in local\"\\r\\n", "set remote = true"},
       {unanswered + "< +513,\"RS-232 parity error\"\\r\\n", "parity"},
       {unanswered + "< -113,\"Undefined header\"\\r\\n", "another command set"},
       {unanswered + ".", "its command set may not be SCPI"},
       {hello + unknown + unknown, "another command set"},
       {hello + configure + no_queue + no_queue + ".\n" + marker, "another command set"}}));
  Transcript meter(settings, script);
  CHECK_THAT(fault_of([&] { meter->read(); }).likely_cause, ContainsSubstring(cause));
}

/// What the adapter hears when an instrument at that address is opened.
std::string prologix_opens(const std::string& address) {
  return R"(
    > ++savecfg 0\n
    > ++mode 1\n
    > ++auto 0\n
    > ++eoi 1\n
    > ++eos 2\n
    > ++eot_enable 0\n
    > ++read_tmo_ms 500\n
    > ++ver\n
    < Prologix GPIB-USB Controller version 6.107\r\n
    > ++addr )" +
         address + "\\n\n> ++clr\\n\n";
}

std::string over_gpib(const std::string& script) {
  return replace_all(script, "?\\n\n", "?\\n\n> ++read eoi\\n\n");
}

InstrumentSettings gpib_meter(const std::string& address) {
  return {.name = "meter" + address,
          .driver = "keysight-34401a",
          .port = "/dev/scripted",
          .options = {{"adapter", "prologix"}, {"gpib", address}},
          .inputs = {{}}};
}

TEST_CASE("Two meters share a Prologix adapter, and a reading that outlasts its timeout is fetched",
          "[scpi]") {
  const std::string ready = over_gpib(scpi_is("HEWLETT-PACKARD,34401A,0,11-5-2\\n") + "> *CLS\\n\n" +
                                      scpi_accepts({"CONF:VOLT:DC", "VOLT:DC:NPLC 10"}) + "> READ?\\n\n");
  Transcript first(gpib_meter("22"),
                   prologix_opens("22") + ready + "< +1.00000000E+00\\n\n" + prologix_opens("9") + ready + R"(
    .
    > ++ver\n
    < Prologix GPIB-USB Controller version 6.107\r\n
    > ++read eoi\n
    .
    > ++ver\n
    < +2.00000000E+00\nPrologix GPIB-USB Controller version 6.107\r\n
    > ++addr 22\n
    > READ?\n
    > ++read eoi\n
    < +3.00000000E+00\n
    > ++addr 9\n++loc\n
    > ++addr 22\n++loc\n
  )");
  const auto second = make_instrument(gpib_meter("9"));
  CHECK(first->description() == "meter22 (keysight-34401a on /dev/scripted, GPIB address 22)");
  CHECK(value_of(first->read().at(0)) == 1);
  CHECK(value_of(second->read().at(0)) == 2);
  CHECK(value_of(first->read().at(0)) == 3);
}

TEST_CASE("A port without a Prologix adapter says so", "[scpi]") {
  const std::string opening = prologix_opens("22");
  Transcript meter(gpib_meter("22"), opening.substr(0, opening.find('<')));
  CHECK_THAT(fault_of([&] { meter->read(); }).symptom, ContainsSubstring("no Prologix adapter answers"));
}

TEST_CASE("A meter of another model is pointed out", "[scpi]") {
  Transcript meter({.driver = "keithley-2000"},
                   for_keithley(scpi_is("HEWLETT-PACKARD,34401A,0,11-5-2\\r\\n")));
  meter->connect();
  CHECK_THAT(meter.logged("notice"), ContainsSubstring("not a keithley-2000"));
}

}  // namespace
}  // namespace knudsen::test
