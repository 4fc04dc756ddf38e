#include "daq/rig/checked_rig.hpp"

#include "drivers/registry.hpp"
#include "model/instrument_specs.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

const std::string rig_test_meter =
    "[instrument.meter]\ndriver = \"keysight-34970a\"\nport = \"/nowhere/meter\"\n";
const std::string rig_test_mixer = "[instrument.mixer]\ndriver = \"alicat\"\nport = \"/nowhere/mixer\"\n";

std::string rig_complaint(const std::string& text) {
  try {
    parse_checked_rig(text, "my.toml");
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST_CASE("a fault in a rig file is given with its line and cure", "[rig]") {
  const std::string wired = "instrument = 'meter'\ninput = 101\n";
  const auto [text, line, words] = GENERATE_COPY(table<std::string, int, std::string>({
      {"[heater]\n\nraduis = '4 mm'", 3, "did you mean \"radius\""},
      {"[heeter]", 1, "did you mean \"heater\""},
      {"[channel.presure]", 1, "did you mean \"pressure\""},
      {"[instrument.a]\ndrivr = 'alicat'", 2, "did you mean \"driver\""},
      {"[instrument.a]\ndriver = 'alikat'", 2, "did you mean \"alicat\""},
      {"[instrument.a]\ndriver = 'alicat'", 1, "\"port\" is missing"},
      {"[instrument]\ndriver = 'alicat'", 2, "needs a name"},
      {rig_test_mixer + "buad = 9600", 4, "did you mean \"baud\""},
      {rig_test_mixer + "baud = [9600]", 4, "expected"},
      {"[instrument.a]\ndriver = 'line'\nport = '/nowhere/a'\nquery = 'p'\nunit = 'Tor'\n"
       "[channel.pressure]\ninstrument = 'a'\nfull_scale = 1\noffset = '1 mTorr'",
       5, "such as Torr"},
      {rig_test_mixer + "baud = 9601", 4, "standard rate"},
      {rig_test_mixer + "[instrument.b]\ndriver = 'lauda'\nport = '/nowhere/mixer'", 6, "has this port"},
      {rig_test_mixer + "[gas.He]\ninstrument = 'mixr'", 5, "did you mean \"mixer\""},
      {rig_test_mixer + "[gas.He]\ninstrument = 'mixer'\nunit = 'AB'", 6, "letter"},
      {rig_test_mixer + "[gas.He]\ninstrument = 'mixer'\n[gas.Ar]\ninstrument = 'mixer'", 6, "its own"},
      {rig_test_mixer + "[channel.heater_voltage]\ninstrument = 'mixer'", 5, "cannot measure"},
      {rig_test_mixer + "[pressure_control]\ninstrument = 'mixer'\nflow = '1 sccm'", 4,
       "controls no pressure"},
      {rig_test_meter + "[gas.He]\ninstrument = 'meter'", 4, "controls no flow"},
      {rig_test_meter + "[channel.pressure]\n" + wired, 4, "full_scale"},
      {rig_test_meter + "[channel.heater_current]\n" + wired, 4, "shunt"},
      {rig_test_meter + "[channel.bath_temperature]\n" + wired, 4, "pt100"},
      {rig_test_meter + "[channel.heater_voltage]\ninstrument = 'meter'\ninput = 'x'", 6, "x"},
      {rig_test_meter + "[channel.heater_voltage]\n" + wired + "[channel.heater_current]\nshunt = 1\n" +
           wired,
       10, "same input"},
      {"[channel.heater_voltage]\nconstant = 1\ngain = 2", 3, "beside"},
      {"[channel.heater_voltage]\ngain = 0", 2, "zero"},
      {"[channel.heater_voltage]\ngain = nan", 2, "nan"},
      {"[channel.pressure]\nhead_temperature = 45", 2, "\"45 degC\""},
      {"[gas.Kryptonite]", 1, "Kryptonite"},
      {"[gas.He]\n[gas.helium]", 2, "already"},
      {"[chamber]\nradius = 49.5", 2, "\"49.5 mm\""},
      {"[chamber]\nradius = 49.5 mm", 2, "in quotes"},
      {"[chamber]\nradius = “49.5 mm”", 2, "straight quotes"},
      {"[chamber]\nradius = '5 Pa'", 2, "length"},
      {"[heater]\nradius = '60 mm'", 2, "heater.radius"},
      {"[heater]\narea = 308", 2, "mm2"},
      {"[heater]\ncalibration = [['20 degC', '107 ohm']]", 2, "two points"},
      {"[heater]\ncalibration = ['20 degC', '107 ohm']", 2, "pairs"},
      {"[uncertainty]\narea = 2", 2, "give a unit or %"},
      {"[uncertainty]\nt_hot = -1", 2, "negative"},
      {"[limits]\npressure_action = 'ignore'", 2, "abort, pause"},
      {"chamber = 3", 1, "expected a table"},
  }));
  CAPTURE(text);
  const std::string complaint = rig_complaint(text);
  CHECK_THAT(complaint, ContainsSubstring("my.toml, line " + std::to_string(line)));
  CHECK_THAT(complaint, ContainsSubstring(words));
  CHECK(complaint.find('\n') == std::string::npos);
}

TEST_CASE("what each driver measures is known without it", "[rig]") {
  for (const std::string& driver : driver_names()) {
    CAPTURE(driver);
    CHECK(measured_dimensions({.driver = driver, .options = {{"unit", "Torr"}}}).has_value());
  }
}

}  // namespace
}  // namespace knudsen
