// The tables and the idle frames are captures from firmware 10v20 and 5v12, published in
// GraysonBellamy/alicatlib.
#include "base/constants.hpp"
#include "base/text.hpp"
#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

const std::string alicat_10v20_model = R"(
  > AVE\r
  < A   10v20.0-R24 Jan  9 2025,15:04:07\r
  > A??M*\r
  < A  M00 ALICAT SCIENTIFIC\rA  M01 www.alicat.com\rA  M04 Model Number MC-500SCCM-D\r
  < A  M05 Serial Number 521641\rA  M09 Software Revision 10v20.0-R24\r
)";

const std::string alicat_10v20 = R"(
  > A\r
  < A +014.62 +021.89 +000.00 +000.00 +078.95     N2\r
)" + alicat_10v20_model + R"(
  > A??D*\r
  < A D00 ID_ NAME______________________ TYPE_______ WIDTH NOTES___________________\r
  < A D01 700 Unit ID                    string          1\r
  < A D02 002 Abs Press                  s decimal     7/2 010 02 PSIA\r
  < A D03 003 Flow Temp                  s decimal     7/2 002 02 `C\r
  < A D04 004 Volu Flow                  s decimal     7/2 012 02 CCM\r
  < A D05 005 Mass Flow                  s decimal     7/2 012 02 SCCM\r
  < A D06 037 Mass Flow Setpt            s decimal     7/2 012 02 SCCM\r
  < A D07 703 Gas                        string          6\r
  < A D08 701 *Error                     string          3 ADC\r
  .
  > AFPF 5\r
  < A +500.00 12 SCCM\r
)";

/// A unit that refuses every question about itself.
std::string reticent_alicat(const std::string& id, const std::string& extra_column = "") {
  return replace_all(R"(
    > #\r
    < # +014.62 +021.89 +000.00 +000.00 +000.00 )" +
                         extra_column + R"( He\r
    > #VE\r
    < ?\r
    > #??M*\r
    < \r?\r
    > #??D*\r
    < ?\r
    > #FPF 5\r
    < ?\r
  )",
                     "#", id);
}

const InstrumentSettings one_alicat{.name = "mixer", .driver = "alicat", .flow_units = {{"A", 100 * sccm}}};
const InstrumentSettings two_alicats{.driver = "alicat",
                                     .flow_units = {{"A", 100 * sccm}, {"B", 100 * sccm}}};
constexpr Species alicat_helium{"He", 4.0026e-3, true};

TEST_CASE("A new Alicat tells its model and full scale, and takes gas, tare and set-point", "[alicat]") {
  Transcript mixer(one_alicat, alicat_10v20 + R"(
    > AG7\r
    < A +014.62 +021.89 +000.03 +000.03 +000.00     He\r
    > AV\r
    < A +014.62 +021.89 +000.00 +000.00 +000.00     He\r
    > AS12.5\r
    < A +014.62 +021.89 +000.00 +000.00 +012.50     He\r
    > A\r
    < A +014.62 +021.89 +012.41 +012.48 +012.50     He\r
  )");
  CHECK(mixer->identity() == "A: Alicat MC-500SCCM-D, serial 521641, firmware 10v20.0-R24");
  CHECK(mixer.flows().unit_info("A").full_scale.value_or(0) == Approx(500 * sccm));
  CHECK_THAT(mixer.logged("notice"), ContainsSubstring("500 sccm, not 100 sccm"));
  CHECK(mixer.flows().select_gas("A", alicat_helium));
  CHECK(mixer.flows().tare("A"));
  CHECK(mixer.flows().set_flow("A", 12.5 * sccm) == Approx(12.5 * sccm));
  CHECK(mixer.flows().read_flow("A").flow == Approx(12.48 * 1.68875e-3));
  CHECK_THROWS_AS(mixer.flows().set_flow("A", 501 * sccm), InputError);
  CHECK_THROWS_AS(mixer.flows().set_flow("A", -1 * sccm), InputError);
}

TEST_CASE("Firmware 5v lists its columns in another layout with the full scale", "[alicat]") {
  const auto [unit, size] = GENERATE(std::pair{"SCCM", 1.0}, std::pair{"SLPM", 1000.0});
  Transcript mixer(one_alicat, replace_all(R"(
    > A\r
    < A +014.52 +021.50 +0000.1 +0000.2 0116.3      N2\r
    > AVE\r
    < A   5v12.0-R22 Sep 24 2015,10:00:00\r
    > A??M*\r
    < A  M04 Model Number  MC-500SCCM-D\rA  M05 Serial Number 122161\rA  M09 Software Revision 5v12.0-R22\r
    > A??D*\r
    < A  D00 NAME_______ TYPE_____ MinVal_  MaxVal_  UNITS__\r
    < A  D01 Unit ID     char         A         Z         na\r
    < A  D02 Pressure    signed    +000.00  +160.00     PSIA\r
    < A  D03 Temperature signed    -010.00  +050.00        C\r
    < A  D04 Volumetric  signed    +0000.0  +0500.0      CCM\r
    < A  D05 Mass        signed    +0000.0  +0500.0     #\r
    < A  D06 SetPoint    signed    +0000.0  +0500.0     #\r
    < A  D07 Gas         string        Air       D2       na\r
    .
    > AFPF 5\r
    < ?\r
    > A\r
    < A +014.52 +021.50 +0000.1 +0000.2 0116.3      N2\r
  )",
                                           "#", unit));
  const FlowReading reading = mixer.flows().read_flow("A");
  CHECK(reading.flow == Approx(0.2 * size * sccm));
  CHECK(reading.setpoint.value_or(0) == Approx(116.3 * size * sccm));
  CHECK(mixer.flows().unit_info("A").full_scale.value_or(0) == Approx(500 * size * sccm));
}

TEST_CASE("An Alicat that tells nothing about itself is taken at the rig file's word", "[alicat]") {
  Transcript mixer(one_alicat, reticent_alicat("A") + R"(
    > A\r
    < A +014.51 +025.10 +000.00 -000.01 000.00 He LCK\r
  )");
  const FlowReading reading = mixer.flows().read_flow("A");
  CHECK(reading.gas == "He");
  CHECK(reading.flags == std::vector<std::string>{"LCK"});
  CHECK(reading.flow == Approx(-0.01 * sccm));
  CHECK(reading.problem.empty());
  CHECK(mixer.flows().unit_info("A").full_scale == 100 * sccm);
}

TEST_CASE("No flag is taken for the gas, and only a sensor's flag spoils the flow", "[alicat]") {
  const auto [flags, spoilt] = GENERATE(table<std::string, bool>({{"HLD", false},
                                                                  {"EXH", false},
                                                                  {"OPL", false},
                                                                  {"OVR TMF", false},
                                                                  {"P2O COM GTA", false},
                                                                  {"XYZ", false},
                                                                  {"MOV", true},
                                                                  {"VOV", true},
                                                                  {"POV", true},
                                                                  {"TOV", true},
                                                                  {"LCK ADC", true}}));
  const std::string gas = GENERATE("Ar", "CO2", "n-C4H10");
  Transcript mixer(one_alicat, reticent_alicat("A") + "> A\\r\n< A +014.51 +025.10 +009.00 +010.00 010.00 " +
                                   gas + ' ' + flags + "\\r");
  const FlowReading reading = mixer.flows().read_flow("A");
  CHECK(reading.gas == gas);
  CHECK(join(reading.flags, " ") == flags);
  CHECK(reading.problem.empty() != spoilt);
}

TEST_CASE("A totalizer is not the set-point, even when a column is lost", "[alicat]") {
  Transcript mixer(one_alicat, reticent_alicat("A", "+0227.4") + R"(
    > A\r
    < A +014.62 +021.89 +009.90 +010.00 +0227.4 He\r
    .
    > A\r
    < A +014.62 +021.89 +009.80 +009.90 +010.00 +0227.4 He\r
  )");
  const FlowReading reading = mixer.flows().read_flow("A");
  CHECK(reading.flow == Approx(9.9 * sccm));
  CHECK(reading.setpoint.value_or(0) == Approx(10 * sccm));
}

TEST_CASE("A flow that has lost or gained a byte is asked for again", "[alicat]") {
  const std::string damaged = GENERATE("+01200", "+02.00", "+012.0", "+0192.00", "012.00");
  Transcript mixer(one_alicat,
                   reticent_alicat("A") + "> A\\r\n< A +014.62 +021.89 +010.00 " + damaged + R"( +012.00 He\r
    > A\r
    < A +014.62 +021.89 -010.00 -012.00 012.00 He\r
  )");
  CHECK(mixer.flows().read_flow("A").flow == Approx(-12 * sccm));
  CHECK_THAT(mixer.logged("noise"), ContainsSubstring(damaged));
}

TEST_CASE("An Alicat's new layout counts once it repeats, and its unit is then asked for again", "[alicat]") {
  const std::string moved = "> A\\r\n< A +014.62 +021.89 +0.0100 +0.0120 +0.0120 He\\r\n";
  const std::string in_slpm = replace_all(alicat_10v20.substr(alicat_10v20.find("> AVE")), " SCCM", " SLPM");
  Transcript mixer(one_alicat, alicat_10v20 + moved + moved + moved +
                                   replace_all(in_slpm, "+500.00", "+0.5000") + moved + moved);
  for (int i = 0; i < 2; ++i) CHECK(mixer.flows().read_flow("A").flow == Approx(12 * sccm));
}

TEST_CASE("A damaged frame confirms no set-point", "[alicat]") {
  Transcript mixer(one_alicat, alicat_10v20 + R"(
    > AS0\r
    < A +014.62 +021.89 +010.00 +010.00 +00.00 N2\r
    > A\r
    < A +014.62 +021.89 +010.00 +010.00 +010.00 N2\r
    > AS0\r
    < A +014.62 +021.89 +010.00 +010.00 +000.00 N2\r
  )");
  CHECK(mixer.flows().set_flow("A", 0) == 0);
}

TEST_CASE("A late frame from unit A is never filed under B", "[alicat]") {
  const std::string late = R"(A +014.62 +021.89 +011.00 +011.00 +011.00 He\r)";
  const std::string own = R"(B +014.62 +021.89 +022.00 +022.00 +022.00 Ar\r)";
  const std::string ask = "> B\\r\n";
  const std::string exchange =
      GENERATE_COPY(ask + "< " + late + "\n< " + own, ask + "< " + late + own, ask + "< " + own + late,
                    "< " + late + '\n' + ask + "< " + own, ask + "< " + late + "\n.\n" + ask + "< " + own,
                    ask + "< " + late.substr(0, 42) + own + "\n.\n" + ask + "< " + own);
  Transcript mixer(two_alicats, reticent_alicat("A") + reticent_alicat("B") +
                                    "> A\\r\n.\n> A\\r\n.\n> A\\r\n.\n" + exchange);
  mixer->identity();
  CHECK(fault_of([&] { mixer.flows().read_flow("A"); }).kind == InstrumentFault::Kind::silent);
  CHECK(mixer.flows().read_flow("B").flow == Approx(22 * sccm));
}

TEST_CASE("A failure names instrument, port, line settings, command, bytes and likely cause", "[alicat]") {
  SECTION("silence") {
    Transcript mixer(one_alicat, "> A\\r\n.\n> A\\r\n.\n> A\\r\n.");
    CHECK(
        std::string(fault_of([&] { mixer->identity(); }).what()) ==
        R"(mixer (alicat on /dev/scripted, 19200 8N1): no reply to "A\r" in 3 tries of 0.5 s, received nothing; )"
        "check that it is switched on, that it is set to 19200 baud, and that its unit ID is the letter in "
        "the rig file");
  }
  SECTION("another baud rate") {
    Transcript mixer(one_alicat, "> A\\r\n< \\xf8\\x80x\\x00\n.\n> A\\r\n.\n> A\\r\n.");
    const auto fault = fault_of([&] { mixer->identity(); });
    CHECK_THAT(fault.symptom, ContainsSubstring(R"(received "\xf8\x80x\x00")"));
    CHECK_THAT(fault.likely_cause, ContainsSubstring("baud rate"));
  }
}

TEST_CASE("A set-point that an analog source overrides is a failure", "[alicat]") {
  const std::string ignored = R"(
    > AS12.5\r
    < A +014.62 +021.89 +000.00 +000.00 +078.95 N2\r
    > A\r
    < A +014.62 +021.89 +000.00 +000.00 +078.95 N2\r
  )";
  Transcript mixer(one_alicat, alicat_10v20 + ignored + ignored + ignored + ignored +
                                   "> ALS\\r\n< A +078.95 +078.95 12 SCCM\\r");
  const auto fault = fault_of([&] { mixer.flows().set_flow("A", 12.5 * sccm); });
  CHECK(fault.kind == InstrumentFault::Kind::refused);
  CHECK_THAT(fault.symptom, ContainsSubstring("AS12.5") && ContainsSubstring("+078.95"));
  CHECK_THAT(fault.likely_cause, ContainsSubstring("analog"));
}

TEST_CASE("Only firmware that knows the query is asked for its set-point source", "[alicat]") {
  Transcript analog(one_alicat, alicat_10v20 + "> ALSS\\r\n< A A\\r");
  CHECK_THAT(analog.flows().setpoint_obstacle("A"), ContainsSubstring("analog"));
  Transcript serial(one_alicat, alicat_10v20 + "> ALSS\\r\n< A S\\r");
  CHECK(serial.flows().setpoint_obstacle("A").empty());
  Transcript older(one_alicat, replace_all(alicat_10v20, "10v20", GENERATE("7v09", "10v04")));
  CHECK(older.flows().setpoint_obstacle("A").empty());
}

TEST_CASE("The oldest firmware gets its own spellings", "[alicat]") {
  Transcript mixer(one_alicat, reticent_alicat("A") + R"(
    > AS12.5\r
    .
    > A\r
    < A +014.62 +021.89 +000.00 +000.00 +000.00 He\r
    > A$$S12.5\r
    < ?\r
    > A\r
    < A +014.62 +021.89 +000.00 +000.00 +000.00 He\r
    > A8000\r
    < A +014.62 +021.89 +000.00 +000.00 +012.50 He\r
    > AG1\r
    .
    > A\r
    < A +014.62 +021.89 +000.00 +000.00 +012.50 He\r
    > A$$G1\r
    < A +014.62 +021.89 +000.00 +000.00 +012.50 Ar\r
  )");
  CHECK(mixer.flows().set_flow("A", 12.5 * sccm) == Approx(12.5 * sccm));
  CHECK(mixer.flows().select_gas("A", {"Ar", 39.948e-3, true}));
}

/// GP firmware, whose tables are padded with 0x08.
std::string gp_alicat(const std::string& model, const std::string& column_table) {
  return R"(
    > A\r
    < A +014.70 +025.00 +00.000 +00.000 00.000 He\r
    > AVE\r
    .
    > A??M*\r
    < A  M0 \x08Alicat Scientific Inc.\x08\rA  M4 \x08Mdl )" +
         model + R"(\x08\r
    < A  M5 \x08Serial No. N\xb0 7\x08\rA  M8\x08Software GP07R100\x08\r
    .
    > A??D*\r
  )" + column_table +
         "\n> AFPF 5\\r\n.\n";
}

const std::string three_sccm_in_slpm = "> AS0.003\\r\n< A +014.70 +025.00 +00.000 +00.000 00.003 He\\r";

TEST_CASE("A GP unit in SLPM is not sent a thousand times the flow", "[alicat]") {
  Transcript mixer(one_alicat, gp_alicat("MC-5SLPM-D", R"(
    < A  D01 \x08Unit ID char A Z na\x08\rA  D02 \x08Pressure signed +000.00 +160.00 PSIA\x08\r
    < A  D03 \x08Temperature signed -010.00 +050.00 \xb0C\x08\rA  D04 \x08Volumetric signed +0000.0 +05.000 LPM\x08\r
    < A  D05 \x08Mass signed +0000.0 +05.000 SLPM\x08\rA  D06 \x08SetPoint unsigned 0000.0 05.000 SLPM\x08\r
    .)") + three_sccm_in_slpm);
  CHECK(mixer.flows().set_flow("A", 3 * sccm) == Approx(3 * sccm));
  CHECK(mixer->identity() == R"(A: Alicat MC-5SLPM-D, serial N\xb0 7, firmware GP07R100)");
  CHECK(mixer.flows().unit_info("A").full_scale.value_or(0) == Approx(5000 * sccm));
}

TEST_CASE("An Alicat's unit of flow is never guessed against what else is known", "[alicat]") {
  const auto stating = [](std::optional<double> full_scale, const Options& options = {}) {
    return InstrumentSettings{.driver = "alicat", .options = options, .flow_units = {{"A", full_scale}}};
  };
  SECTION("refused") {
    const auto [settings, model] = GENERATE_COPY(
        table<InstrumentSettings, std::string>({{stating(5000 * sccm), "MC"},
                                                {stating(5000 * sccm), "MC-50SCCM-D"},
                                                {stating(100 * sccm), "MC"},
                                                {stating(500 * sccm), "MC-5SLPM-D"},
                                                {stating(5000 * sccm, {{"flow_unit", "sccm"}}), "MC"}}));
    Transcript mixer(settings, gp_alicat(model, "."));
    CHECK_THAT(fault_of([&] { mixer.flows().set_flow("A", 3 * sccm); }).likely_cause,
               ContainsSubstring("flow_unit"));
  }
  SECTION("refused, with digits that are not padded") {
    Transcript mixer(stating(5000 * sccm), replace_all(reticent_alicat("A"), "+000.00", "+0.00"));
    CHECK_THAT(fault_of([&] { mixer.flows().set_flow("A", 30 * sccm); }).symptom,
               ContainsSubstring("in SLPM"));
  }
  SECTION("settled") {
    const auto [settings, model] = GENERATE_COPY(table<InstrumentSettings, std::string>(
        {{stating(5000 * sccm, {{"flow_unit", "slpm"}}), "MC"}, {stating({}), "MC-5SLPM-D"}}));
    Transcript mixer(settings, gp_alicat(model, ".") + three_sccm_in_slpm);
    CHECK(mixer.flows().set_flow("A", 3 * sccm) == Approx(3 * sccm));
  }
}

TEST_CASE("An Alicat that nothing contradicts is taken in sccm, with a warning", "[alicat]") {
  const auto [full_scale, digits, warning] = GENERATE(table<std::optional<double>, std::string, std::string>(
      {{std::nullopt, "+030.00", "a thousand times"}, {2000 * sccm, "+0030.0", "suits its full scale"}}));
  const std::string script =
      reticent_alicat("A") + "> AS30\\r\n< A +014.62 +021.89 +000.00 +000.00 +000.00 He\\r";
  Transcript mixer({.driver = "alicat", .flow_units = {{"A", full_scale}}},
                   replace_all(script, "+000.00", digits));
  CHECK(mixer.flows().set_flow("A", 30 * sccm) == Approx(30 * sccm));
  CHECK_THAT(mixer.logged("notice"), ContainsSubstring(warning) && ContainsSubstring("flow_unit"));
}

TEST_CASE("Another range in sccm on the model number is only warned of", "[alicat]") {
  Transcript mixer(
      {.driver = "alicat", .flow_units = {{"A", 10 * sccm}}},
      gp_alicat("MC-20SCCM-D", ".") + "> AS3\\r\n< A +014.70 +025.00 +00.000 +00.000 03.000 He\\r");
  CHECK(mixer.flows().set_flow("A", 3 * sccm) == Approx(3 * sccm));
  CHECK_THAT(mixer.logged("notice"), ContainsSubstring("MC-20SCCM-D") && ContainsSubstring("full_scale"));
}

TEST_CASE("A table that lacks rows still tells the unit, or speaks against the usual columns", "[alicat]") {
  const auto twice = [](const std::string& row) {
    return "< " + row + "\\r\n.\n> A??D*\\r\n< " + row + "\\r\n.";
  };
  const InstrumentSettings bare{.driver = "alicat", .flow_units = {{"A", std::nullopt}}};
  Transcript told(bare, gp_alicat("MC", twice(R"(A  D05 \x08Mass signed +0000.0 +05.000 SLPM\x08)")) +
                            three_sccm_in_slpm);
  CHECK(told.flows().set_flow("A", 3 * sccm) == Approx(3 * sccm));
  const std::string meter = gp_alicat("MC", twice("A  D06 Mass Total signed +0000.0 +99.999 SL"));
  Transcript belied(bare, meter.substr(0, meter.find("> AFPF")));
  CHECK_THAT(fault_of([&] { belied.flows().read_flow("A"); }).likely_cause, ContainsSubstring("flow_column"));
}

TEST_CASE("Unlisted columns that may be the usual ones are taken so, with a warning", "[alicat]") {
  const std::string flows = GENERATE("+0012.5 +012.00 012.10", "012.50 012.00 012.10");
  Transcript mixer(one_alicat, replace_all(reticent_alicat("A"), "+000.00 +000.00 +000.00", flows) +
                                   "> A\\r\n< A +014.62 +021.89 " + flows + " He\\r");
  CHECK(mixer.flows().read_flow("A").flow == Approx(12 * sccm));
  CHECK_THAT(mixer.logged("notice"), ContainsSubstring("flow_column"));
}

const std::string basis_frame = "< A +022.00 +003.21 +000.00 0050.00 0041.50 He\\r\n";

TEST_CASE("A BASIS has its own columns, gas numbers and spellings", "[alicat]") {
  Transcript mixer(one_alicat, "> A\\r\n" + basis_frame + R"(
    > AVE\r
    < A V 3.1.0\r
    > AFPF 0\r
    < A 100.00 SCCM\r
    > A\r
  )" + basis_frame + R"(
    > AGS 3\r
    < A 3 N2\r
    > A\r
    < A +022.00 +003.21 +000.00 0050.00 0041.50 N2\r
    > AS 0\r
    < A +022.00 +003.21 +000.00 0000.00 0041.50 N2\r
  )");
  const FlowReading reading = mixer.flows().read_flow("A");
  CHECK(reading.flow == Approx(3.21 * sccm));
  CHECK(reading.setpoint.value_or(0) == Approx(50 * sccm));
  CHECK(mixer.flows().select_gas("A", species_named("N2")));
  CHECK(mixer->make_safe().empty());
}

TEST_CASE("Columns that are neither listed nor the usual ones need the rig file's word", "[alicat]") {
  const std::string unlisted = "> A\\r\n" + basis_frame + "> AVE\\r\n.\n> A??M*\\r\n.\n> A??D*\\r\n.\n";
  Transcript unknown(one_alicat, unlisted);
  CHECK_THAT(fault_of([&] { unknown.flows().read_flow("A"); }).likely_cause,
             ContainsSubstring("flow_column"));
  InstrumentSettings settings = one_alicat;
  settings.options = {{"flow_column", "2"}, {"setpoint_column", "4"}};
  Transcript stated(settings, unlisted + "> AFPF 5\\r\n.\n> A\\r\n" + basis_frame);
  CHECK(stated.flows().read_flow("A").flow == Approx(3.21 * sccm));
}

TEST_CASE("A unit with unknown columns gets every spelling of zero", "[alicat][safe]") {
  std::string ignored;
  for (const std::string command : {"AS0", "A$$S0", "A0"})
    ignored.append("> ").append(command).append("\\r\n" + basis_frame).append("> A\\r\n" + basis_frame);
  Transcript mixer(one_alicat, ignored + ignored + "> AHC\\r\n.\n> AHC\\r\n.\n> A\\r\n" + basis_frame +
                                   "> AVE\\r\n.\n> A??M*\\r\n.\n> A??D*\\r\n.\n> AS 0\\r");
  CHECK_THAT(join(mixer->make_safe(), ""), ContainsSubstring("flow_column"));
}

TEST_CASE("A mixture may have any name", "[alicat]") {
  const std::string name = GENERATE("75Ar/25", "0.5%He", "my mix 2", R"(Pr\xfcf)");
  const std::string poll = "> A\\r\n< A +014.62 +021.89 +010.00 +010.00 +010.00 " + name + " LCK\\r\n";
  Transcript mixer(one_alicat, reticent_alicat("A") + poll + (name.starts_with("Pr") ? poll : ""));
  CHECK(mixer.flows().read_flow("A").gas == name);
}

std::string alicat_shows(const std::string& command, const std::string& setpoint,
                         const std::string& flag = "") {
  return "> " + command + "\\r\n< A +014.70 +025.00 +000.10 +000.10 " + setpoint + " Ar " + flag + "\\r\n";
}

TEST_CASE("A set-point on a ramp has been taken", "[alicat]") {
  std::string starting;
  for (int i = 0; i < 4; ++i) starting += alicat_shows("AS20", "+000.01") + alicat_shows("A", "+000.01");
  const auto watched = [](const std::vector<std::string>& setpoints) {
    std::string script;
    for (const std::string& setpoint : setpoints) script += alicat_shows("A", setpoint);
    return script;
  };
  const std::string older = replace_all(alicat_10v20, "10v20", "7v09") + starting;
  SECTION("as new firmware tells, and old shows by converging") {
    Transcript mixer(
        one_alicat,
        GENERATE_COPY(alicat_10v20 + starting + "> ALS\\r\n< A +000.90 +020.00 12 SCCM\\r\n",
                      older + watched({"+000.02", "+000.04", "+000.04", "+000.06", "+000.08", "+000.10"})) +
            watched({"+010.00", "+020.00"}));
    CHECK(mixer.flows().set_flow("A", 20 * sccm) == Approx(20 * sccm));
    CHECK(mixer.flows().read_flow("A").ramping);
    CHECK_FALSE(mixer.flows().read_flow("A").ramping);
  }
  SECTION("but the noise of an analog source is no ramp") {
    Transcript mixer(one_alicat, older + watched({"+000.01", "+000.02", "+000.01"}));
    CHECK_THAT(fault_of([&] { mixer.flows().set_flow("A", 20 * sccm); }).likely_cause,
               ContainsSubstring("analog"));
  }
}

TEST_CASE("Zero flow does not wait for a ramp, and the hold is cancelled without a word", "[alicat]") {
  std::string falling;
  for (int i = 0; i < 4; ++i) falling += alicat_shows("AS0", "+019.99") + alicat_shows("A", "+019.99");
  Transcript mixer(one_alicat, alicat_10v20 + falling + "> ALS\\r\n< A +019.50 +000.00 12 SCCM\\r\n" +
                                   alicat_shows("AHC", "+019.40", "HLD") +
                                   alicat_shows("AS5", "+005.00", "HLD") + alicat_shows("AC", "+005.00"));
  CHECK(mixer.flows().set_flow("A", 0) == 0);
  CHECK(mixer.flows().set_flow("A", 5 * sccm) == Approx(5 * sccm));
  CHECK_THAT(mixer.logged("notice"), !ContainsSubstring("held"));
}

TEST_CASE("A shut-off does not wait for a ramp, and raises no alarm", "[alicat][safe]") {
  Transcript mixer(one_alicat, alicat_shows("AS0", "+019.99") + alicat_shows("A", "+019.97") +
                                   alicat_shows("AHC", "+019.95", "HLD") + alicat_10v20 +
                                   "> ALS\\r\n< A +019.50 +000.00 12 SCCM\\r");
  CHECK(mixer->make_safe().empty());
}

TEST_CASE("Asking for flow releases a held valve", "[alicat]") {
  Transcript mixer(one_alicat, alicat_10v20 + R"(
    > AS5\r
    < A +014.62 +021.89 +000.00 +000.00 +005.00 N2 HLD\r
    > AC\r
    < A +014.62 +021.89 +000.00 +000.00 +005.00 N2\r
  )");
  mixer.flows().set_flow("A", 5 * sccm);
  CHECK_THAT(mixer.logged("notice"), ContainsSubstring("held"));
}

TEST_CASE("An Alicat that controls pressure is not taken for a flow controller", "[alicat]") {
  Transcript mixer(one_alicat,
                   replace_all(alicat_10v20, "Mass Flow Setpt            s decimal     7/2 012 02 SCCM",
                               "Abs Press Setpt            s decimal     7/2 010 02 PSIA"));
  CHECK_THAT(fault_of([&] { mixer.flows().set_flow("A", sccm); }).symptom,
             ContainsSubstring("set-point in PSIA"));
}

TEST_CASE("A unit left streaming is stopped only if its name is certain", "[alicat]") {
  const std::string streamed = "> A\\r\n< +014.62 +021.89 +000.00 +000.00 +000.00 He\\r\n.\n";
  const std::string start = streamed + streamed + streamed;
  SECTION("the other unit answers") {
    Transcript mixer(two_alicats, start + R"(
      > B\r
      < B +014.62 +021.89 +000.00 +000.00 +000.00 Ar\r
      > @@=A\r
      < +014.62 +021.89 +000.00 +000.00 +000.00 He\r
      .
      > A\r
      < A +014.62 +021.89 +000.00 +000.00 +000.00 He\r
    )" + reticent_alicat("A"));
    CHECK(mixer.flows().unit_info("A").identity == "Alicat");
    CHECK_THAT(mixer.logged("notice"), ContainsSubstring("streaming"));
  }
  SECTION("either could be the one") {
    Transcript mixer(two_alicats, start + "> B\\r\n.\n> B\\r\n.");
    CHECK_THAT(fault_of([&] { mixer.flows().unit_info("A"); }).symptom, ContainsSubstring("neither A nor B"));
  }
}

TEST_CASE("Another Alicat behind a port that came back is refused", "[alicat]") {
  const std::string other = "> A??M*\\r\n< A  M05 Serial Number 999\\rA  M09 Software Revision 10v20\\r\n";
  Transcript mixer(one_alicat, alicat_10v20 + R"(
    ! Input/output error
    > A\r
    < A +014.62 +021.89 +000.00 +000.00 +000.00 N2\r
    > AVE\r
    < A   10v20.0-R24 Jan  9 2025,15:04:07\r
  )" + other + other + other);
  mixer->identity();
  CHECK(fault_of([&] { mixer.flows().read_flow("A"); }).kind == InstrumentFault::Kind::unavailable);
  CHECK(fault_of([&] { mixer.flows().read_flow("A"); }).kind == InstrumentFault::Kind::replaced);
}

TEST_CASE("Each Alicat is shut off on its own", "[alicat][safe]") {
  const std::string b_closes = "> BS0\\r\n< B +014.62 +021.89 +020.00 +020.00 +000.00 Ar\\r\n";
  const std::string a_is_silent = "> AS0\\r\n.\n> A\\r\n.\n> A\\r\n.\n> A\\r\n.\n";
  SECTION("the session has gone deaf") {
    Transcript mixer(two_alicats, a_is_silent + "+ anew\n" + b_closes +
                                      "> AS0\\r\n< A +014.62 +021.89 +020.00 +020.00 +000.00 He\\r");
    CHECK(mixer->make_safe().empty());
  }
  SECTION("the first is silent") {
    Transcript mixer(two_alicats, a_is_silent + "+ anew\n" + b_closes + a_is_silent);
    const auto failures = mixer->make_safe();
    REQUIRE(failures.size() == 1);
    CHECK_THAT(failures[0], ContainsSubstring("could not set unit A to zero flow"));
  }
  SECTION("the first is held open") {
    Transcript mixer(two_alicats, R"(
      > AS0\r
      < A +014.62 +021.89 +020.00 +020.00 +000.00 He HLD\r
      > AHC\r
      < A +014.62 +021.89 +000.00 +000.00 +000.00 He HLD\r
    )" + b_closes);
    CHECK(mixer->make_safe().empty());
  }
  SECTION("the first has an analog set-point") {
    const std::string frame = "< A +014.62 +021.89 +020.00 +020.00 +020.00 He\\r\n";
    std::string ignored;
    for (const std::string command : {"AS0", "A", "A$$S0", "A", "A0", "A"}) {
      ignored.append("> ").append(command).append("\\r\n").append(frame);
    }
    Transcript mixer(two_alicats, ignored + ignored + R"(
      > AHC\r
      < A +014.62 +021.89 +000.00 +000.00 +020.00 He HLD\r
    )" + alicat_10v20 + "> ALS\\r\n< A +020.00 +020.00 12 SCCM\\r\n" +
                                      b_closes);
    const auto failures = mixer->make_safe();
    REQUIRE(failures.size() == 1);
    CHECK_THAT(failures[0], ContainsSubstring("held closed instead"));
  }
}

}  // namespace
}  // namespace knudsen::test
