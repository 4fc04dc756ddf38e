#include "model/rig.hpp"

#include "model/instrument_specs.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

const std::string rig_test_meter =
    "[instrument.meter]\ndriver = \"keysight-34970a\"\nport = \"/nowhere/meter\"\n";

double rig_converts(const std::string& text, double raw) {
  const RigChannel channel = parse_rig(text).channels.at(0);
  const double value = channel_value(channel, raw);
  CHECK(channel_raw(channel, value) == within(raw, 1e-9));
  return value;
}

TEST_CASE("the example rig is read in SI", "[rig]") {
  const Rig rig = load_rig(test::source_path("examples/rig.toml"));
  CHECK_FALSE(rig.simulated());
  CHECK_FALSE(rig.reference_geometry);
  CHECK(rig.geometry.area == within(302.24e-6, 1e-12));
  CHECK(rig.volume.value_or(0) == within(6e-4, 1e-12));
  CHECK(rig.lead_resistance == 0.05);
  CHECK(rig.head.value_or(ManometerHead{}).temperature == within(318.15, 1e-12));
  CHECK(rig.instruments.at(1).inputs ==
        std::vector<Input>{{"101"}, {"102"}, {"103"}, {"104", Dimension::resistance}});
  CHECK(rig.instruments.at(0).flow_units.at(1).id == "B");
  CHECK(rig.gases.at(0).lowest_flow() == within(0.5 * 1.68875e-3, 1e-9));
  CHECK(rig.control.mode == RigControl::Mode::flow);
  CHECK(rig.limits.pressure.action == RigLimit::Action::abort);
  CHECK(rig.limits.bath_drift.action == RigLimit::Action::pause);
  CHECK_FALSE(rig.uncertainty.area);
}

TEST_CASE("every uncertainty that the example suggests is a known key", "[rig]") {
  std::string text = test::slurp(test::source_path("examples/rig.toml"));
  for (auto at = text.find("\n[uncertainty]"); (at = text.find("\n# ", at)) != std::string::npos;)
    text.erase(at + 1, 2);
  const RigUncertainty u = parse_rig(text).uncertainty;
  CHECK(u.pressure.value_or(0) == within(0.0015, 1e-12));
  CHECK(u.r_hot.value_or(0) == within(0.05 / 4.9042, 1e-4));
  CHECK(u.vacuum_power.value_or(0) == within(2e-6, 1e-12));
  CHECK(u.t_hot.value_or(0) == within(0.2, 1e-12));
}

TEST_CASE("a channel turns a raw reading into SI and back", "[rig]") {
  CHECK(rig_converts("[channel.pressure]\nfull_scale = '0.1 Torr'", 1.05) == within(1.39988, 1e-5));
  CHECK(rig_converts("[channel.pressure]\nfull_scale = '100 Pa'\ngain = 2\noffset = '-10 mV'", 1) ==
        within(19.9, 1e-12));
  CHECK(rig_converts("[channel.heater_current]\nshunt = '10 ohm'", 0.12) == within(0.012, 1e-12));
  CHECK(rig_converts("[channel.bath_temperature]\nsensor = 'pt100'", 138.5055) == within(373.15, 1e-6));
  CHECK(rig_converts("[channel.bath_temperature]\noffset = '0.1 degC'", 293) == within(293.1, 1e-12));
  CHECK(rig_converts(rig_test_meter + "[channel.bath_temperature]\ninstrument = 'meter'\ninput = 101\n"
                                      "gain = 100\noffset = '0 degC'",
                     0.25) == within(298.15, 1e-12));
}

TEST_CASE("full_scale does not scale a readout that gives pressure itself", "[rig]") {
  const Rig rig = load_rig(test::source_path("examples/pdr2000.toml"));
  CHECK(channel_value(rig.channels.at(0), 1.25) == 1.25);
}

TEST_CASE("a partial rig is a rig", "[rig]") {
  CHECK(parse_rig("").reference_geometry);
  CHECK(parse_rig("").control.mode == RigControl::Mode::manual);
  CHECK(parse_rig("[clock]\nrate = 1").simulated());
  const Rig rig =
      parse_rig("[gas.HE]\npumping_speed = '120 L/s'\n[channel.bath_temperature]\nconstant = '20 degC'");
  CHECK(rig.pumping_speeds().at("He") == within(0.12, 1e-12));
  CHECK_FALSE(rig.has_mixer());
  CHECK(rig.reads(channel::bath_temperature));
}

TEST_CASE("a meter's specification becomes a standard uncertainty", "[rig]") {
  const Rig rig = parse_rig(rig_test_meter +
                            "[channel.heater_current]\ninstrument = 'meter'\ninput = 103\n"
                            "shunt = 10\nrange = '1 V'");
  // 0.004 % of 0.5 V and 0.0007 % of 1 V are 27 µV; over √3 and 10 Ω.
  CHECK(meter_uncertainty(rig, channel::heater_current, 0.05).value_or(0) == within(1.5588e-6, 1e-4));
  CHECK_FALSE(meter_uncertainty(rig, channel::pressure, 1));
}

TEST_CASE("a meter's accuracy is that of the range in use", "[rig]") {
  const auto limit = [](const Input& input, double value) {
    return error_limit("keysight-34401a", input, value).value_or(0);
  };
  CHECK(limit({.range = 10}, 10) == Approx(400e-6));  // 0.0035 % + 0.0005 %
  CHECK(limit({.range = 10}, 0.1) == Approx(53.5e-6));
  CHECK(limit({}, 0.1) == Approx(8.5e-6));
  CHECK(limit({.dimension = Dimension::resistance}, 107.7935) == Approx(0.01477935));
  CHECK_FALSE(error_limit("keysight-34401a", {.dimension = Dimension::current}, 0.01));
  CHECK_FALSE(error_limit("keysight-34401a", {}, 500));
}

TEST_CASE("a rig file may come from a Windows editor", "[rig]") {
  const std::string before = "[channel.pressure]\r\nhead_temperature = \"45 ";
  const std::string after = "C\"\r\n";
  std::string utf16 = "\xFF\xFE";
  const std::string latin = before + "\xB0" + after;
  for (const char byte : latin) utf16 += {byte, '\0'};
  const std::string bytes =
      GENERATE_COPY("\xEF\xBB\xBF" + before + "°" + after, before + "\xB0" + after, utf16);
  const test::TempDir dir;
  const Rig rig = load_rig(dir.write("rig.toml", bytes));
  CHECK(rig.text == "[channel.pressure]\nhead_temperature = \"45 °C\"\n");
  CHECK(rig.head.value_or(ManometerHead{}).temperature == within(318.15, 1e-12));
}

}  // namespace
}  // namespace knudsen
