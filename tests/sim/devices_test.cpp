// The simulated instruments against literal wire text.
#include "base/text.hpp"
#include "sim/devices/device.hpp"
#include "tests/support/catch.hpp"

namespace knudsen::sim {
namespace {

const std::vector<Signal> scanner_signals{Signal::pressure, Signal::heater_voltage, Signal::heater_current,
                                          Signal::bath_temperature};

TEST_CASE("a simulated Alicat answers only to its letter, in frames", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto unit = make_alicat(rig, 1, {});
  CHECK(unit->answer("A").empty());
  CHECK(unit->answer("BS12.5") == "B +014.70 +025.00 +000.00 +000.00 +012.50     Ar\r");
  rig.advance_to(60);
  CHECK(unit->answer("b") == "B +014.70 +025.00 +012.50 +012.50 +012.50     Ar\r");
  CHECK(unit->answer("BLS") == "B +012.50 +012.50 12 SCCM\r");
  CHECK(unit->answer("BFPF 5") == "B +100.00 12 SCCM\r");
  CHECK(unit->answer("BS 200") == "?\r");
  CHECK(unit->answer("BX") == "?\r");
  CHECK_THAT(unit->answer("B??M*"), ContainsSubstring("M05 Serial Number SIMULATED"));

  CHECK_THAT(unit->answer("BHC"), ContainsSubstring("Ar HLD\r"));
  CHECK(rig.state().gas_off);
  CHECK_THAT(unit->answer("BC"), ContainsSubstring("Ar\r"));
  CHECK_FALSE(rig.state().gas_off);
}

TEST_CASE("a simulated Alicat set to the wrong gas errs by the viscosities", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto unit = make_alicat(rig, 1, {});
  CHECK_THAT(unit->answer("BG7"), ContainsSubstring("He\r"));
  unit->answer("BS10");
  rig.advance_to(60);
  CHECK(rig.state().flows.at("Ar") / sccm == within(10 * 19.85 / 22.62, 0.01));
}

TEST_CASE("simulated Alicats have their firmware's quirks", "[sim]") {
  Apparatus rig({.noise = 0});
  SECTION("5v") {
    const auto unit = make_alicat(rig, 0, {.firmware = Firmware::v5, .totalizer = true});
    CHECK(unit->answer("A8000") == "A +014.70 +025.00 +000.00 +000.00 012.50 +0000.0     He\r");
    rig.advance_to(120.5);
    CHECK(unit->answer("ALS") == "A +014.70 +025.00 +012.50 +012.50 012.50 +0025.0     He LCK\r");
    CHECK(unit->answer("AFPF 5") == "?\r");
  }
  SECTION("GP") {
    const auto unit = make_alicat(rig, 0, {.firmware = Firmware::gp});
    CHECK(unit->answer("AVE").empty());
    CHECK(unit->answer("AG1").empty());
    CHECK_THAT(unit->answer("A??D*"), ContainsSubstring("A  D05 \bMass") && ContainsSubstring("SCCM\b\r"));
    CHECK_THAT(unit->answer("A$$G1"), ContainsSubstring("Ar\r"));
  }
  SECTION("a ramp shows in the frame, and LS gives its aim") {
    const auto unit = make_alicat(rig, 0, {.ramp = true});
    CHECK(unit->answer("AR122") == "A   122 = 37\r");
    CHECK(unit->answer("AS50") == "A +014.70 +025.00 +000.00 +000.00 +000.00     He\r");
    rig.advance_to(1);
    CHECK(unit->answer("ALS") == "A +002.00 +050.00 12 SCCM\r");
  }
  SECTION("an analog source drops the set-point in silence") {
    const auto unit = make_alicat(rig, 0, {.analog_setpoint = true});
    CHECK(unit->answer("AS12.5") == "A +014.70 +025.00 +000.00 +000.00 +000.00     He\r");
    CHECK(unit->answer("ALSS") == "A A\r");
  }
  SECTION("a streaming unit has no letter") {
    const auto unit = make_alicat(rig, 0, {.streaming = true});
    CHECK(unit->answer("") == "+014.70 +025.00 +000.00 +000.00 +000.00     He\r");
    CHECK(unit->answer("A").empty());
    unit->answer("@@=C");
    CHECK_FALSE(unit->streaming());
    CHECK(unit->answer("C").starts_with("C +014.70"));
  }
}

TEST_CASE("the simulated 34970A scans in ascending order and keeps an error queue", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto meter = make_meter(rig, meter_model("keysight-34970a"), scanner_signals, false);
  CHECK(meter->answer("*IDN?") == "HEWLETT-PACKARD,34970A,SIMULATED,13-2-2\r\n");
  CHECK(meter->answer("CONFigure:VOLTage:DC 0.1,(@102);:CONF:FRES 100,(@104)").empty());
  CHECK(meter->answer("READ?") == "+1.07793500E+02\r\n");
  CHECK(meter->answer("ROUT:SCAN (@104,102);:READ?") == "+9.90000000E+37,+1.07793500E+02\r\n");
  CHECK(meter->answer("SYST:ERR?") == "+0,\"No error\"\r\n");
  CHECK(meter->answer("DIAG:REL:CYCL? (@102,104,114)") == "+1,+2,+2\r\n");
  CHECK(meter->answer("BOGUS?").empty());
  CHECK(meter->answer("ROUT:SCAN (@301)").empty());
  CHECK(meter->answer("SYST:ERR?") == "-113,\"Undefined header\"\r\n");
  CHECK(meter->answer("SYST:ERR?").starts_with("+112"));
}

TEST_CASE("the simulated 34401A reads only in remote mode, which an unplug ends", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto meter = make_meter(rig, meter_model("keysight-34401a"), {Signal::bath_temperature}, false);
  CHECK(meter->answer("READ?").empty());
  CHECK(meter->answer("SYST:ERR?").starts_with("+550"));
  meter->answer("SYST:REM");
  CHECK(meter->answer("MEAS:FRES? 100") == "+1.07793500E+02\r\n");
  meter->power_cycle();
  CHECK(meter->answer("READ?").empty());
}

TEST_CASE("simulated Keithleys add their suffixes until told not to", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto single = make_meter(rig, meter_model("keithley-2000"), {Signal::bath_temperature}, false);
  CHECK(single->answer("MEAS:FRES?") == "+1.07793500E+02OHM4W, 0INTCHAN\r");
  CHECK(single->answer("FORM:ELEM READ;:READ?") == "+1.07793500E+02\r");

  const auto scanner = make_meter(rig, meter_model("keithley-2700"), scanner_signals, false);
  scanner->answer("INIT:CONT OFF;:FUNC 'FRES';:ROUT:CLOS (@104)");
  CHECK(scanner->answer("READ?") == "+1.07793500E+02OHM4W,+0.000SECS,+1RDNG#\n");
  scanner->answer("FORM:ELEM READ;:FUNC 'FRES',(@104:105);:ROUT:SCAN (@104:105);SCAN:LSEL INT;:SAMP:COUN 2");
  CHECK(scanner->answer("READ?") == "+1.07793500E+02,+9.9E37\n");
  CHECK(scanner->answer("SYST:ERR?") == "0,\"No error\"\n");
  CHECK(scanner->answer("ROUT:SCAN (@102);:SYST:ERR?").starts_with("-221"));
}

TEST_CASE("the simulated PR4000B works the inlet valve, in mTorr", "[sim]") {
  Apparatus rig({.noise = 0, .control = Control::controller});
  rig.demand_flow(0, 90 * sccm);
  const auto readout = make_pr4000b(rig, true);
  CHECK(readout->answer("?RG1") == "100.00,3\r");
  CHECK(readout->answer("SP1,101") == "#E003\r");
  CHECK(readout->answer("SP9") == "#E010\r");
  CHECK(readout->answer("SP1,5") == "\r");
  CHECK(readout->answer("VL1,ON") == "\r");
  rig.advance_to(500);
  CHECK(parse_number(readout->answer("AV1")).value_or(0) == Approx(5).margin(100.0 / 65536));
  rig.add_fault(parse_fault("overload"));
  CHECK(readout->answer("AV1") == "#E002\r");
}

TEST_CASE("the simulated 946 works the inlet valve, in the unit it is set to", "[sim]") {
  Apparatus rig({.noise = 0, .control = Control::controller});
  rig.demand_flow(0, 90 * sccm);
  const auto readout = make_mks946(rig, Mks946Role::pressure_controller);
  CHECK(readout->answer("@001PR1?").empty());
  CHECK(readout->answer("@253XYZ?") == "@253NAK160;FF");
  CHECK(readout->answer("@253RPSP!5.00E-03") == "@253ACK1:5.00E-03;FF");
  CHECK(readout->answer("@253PID!ON") == "@253ACKON;FF");
  CHECK(readout->answer("@253RCP!1") == "@253NAK166;FF");
  rig.advance_to(500);
  CHECK(readout->answer("@253PR1?") == "@253ACK5.000E-3;FF");
  CHECK(readout->answer("@253U!PASCAL") == "@253ACKPASCAL;FF");
  CHECK(readout->answer("@253PR1?") == "@253ACK6.666E-1;FF");
  CHECK(readout->answer("@253PR2?") == "@253ACKNOGAUGE;FF");
}

TEST_CASE("the simulated 946 runs flow controllers", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto mixer = make_mks946(rig, Mks946Role::mixer);
  CHECK(mixer->answer("@253QSP2!1.00E+01") == "@253ACK1.00E+01;FF");
  CHECK(rig.state().gas_off);
  CHECK(mixer->answer("@253QMD2!SETPOINT") == "@253ACKSETPOINT;FF");
  rig.advance_to(60);
  CHECK(mixer->answer("@253FR2?") == "@253ACK1.000E+01;FF");
  CHECK(rig.state().flows.at("Ar") == within(10 * sccm, 1e-9));
  CHECK(mixer->answer("@253FR3?") == "@253NAK160;FF");
}

TEST_CASE("the simulated TPG acknowledges, and then answers an enquiry", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto readout = make_tpg262(rig);
  CHECK(readout->answer("PR2") == "\x06\r\n");
  CHECK(readout->answer("\x05") == "5,2.0000E-2\r\n");
  CHECK(readout->answer("PR3") == "\x15\r\n");
  CHECK(readout->answer("\x05") == "0001\r\n");
}

TEST_CASE("the simulated Prologix keeps each meter's reply until it is read", "[sim]") {
  Apparatus rig({.noise = 0});
  std::vector<std::unique_ptr<Device>> meters;
  meters.push_back(make_meter(rig, meter_model("scpi"), {Signal::bath_temperature}, true));
  const auto adapter = make_prologix(std::move(meters));
  for (const char* line : {"++auto 0", "++addr 21", "MEAS:FRES?", "++addr 22", "++read eoi", "++addr 21"})
    CHECK(adapter->answer(line).empty());
  CHECK(adapter->answer("++read eoi") == "+1.07793500E+02\n");
  CHECK(adapter->answer("++read eoi").empty());
}

TEST_CASE("the simulated baths give and take degrees Celsius", "[sim]") {
  Apparatus rig({.noise = 0});
  const auto julabo = make_julabo(rig);
  CHECK(julabo->answer("in_pv_00") == "20.00\r\n");
  CHECK(julabo->answer("nonsense").empty());
  CHECK(julabo->answer("status") == "-08 INVALID COMMAND\r\n");
  CHECK(julabo->answer("STATUS") == "03 REMOTE START\r\n");

  const auto lauda = make_lauda(rig);
  CHECK(lauda->answer("OUT_SP_00_250") == "ERR_6\r\n");
  CHECK(lauda->answer("OUT_SP_00_25.03") == "OK\r\n");
  rig.advance_to(3000);
  CHECK(lauda->answer("IN_PV_00") == "025.03\r\n");
  CHECK(lauda->answer("IN_PV_10") == "025.030\r\n");
  CHECK(lauda->answer("IN_XX") == "ERR_3\r\n");
}

}  // namespace
}  // namespace knudsen::sim
